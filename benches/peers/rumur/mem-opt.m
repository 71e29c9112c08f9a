-- Mem-Opt-Ring-Dispersion. With BROKEN there are only F stages, so liars can lead them all.

const
  STAGES: BROKEN ? F : N;
  LAST_STAGE_ROUND: STAGES * N;
  -- Keeping port labels through the stages is costly. Without them a guide takes either sense,
  -- which loses no run. If the robots gather even so, which is checked and not assumed, rooted
  -- reads a single port, whose label only mirrors the run.
  FORGET_PORTS: !BROKEN;

type Heading: enum { NoHeading, HeadingUp, HeadingDown };

var
  going_up: 0..ALL;
  going_down: 0..ALL;

-- The robot whose stage this is.
function Guide(): Robot;
begin return (round - 1) / N; end;

function Waiting(): 0..ALL;
begin return Without(Honest(), going_up | going_down); end;

-- An honest guide reads its own heading, and so moves with the rest.
function Readers(): 0..ALL;
begin return Waiting() & RobotsOn(node[Guide()]); end;

function CanShow(heading: Heading): boolean;
begin
  if Readers() = 0 then return heading = NoHeading; end;
  if FORGET_PORTS & round % N = 1 & !Has(byzantine, Guide()) then return heading != NoHeading; end;
  return Has(byzantine, Guide()) | heading = (Has(sense_up, Guide()) ? HeadingUp : HeadingDown);
end;

function ByzantineInView(): 0..ALL;
begin return (node[Guide()] = NOWHERE) ? 0 : (byzantine & (1 << Guide())); end;

procedure PrepareStage();
begin
  clear going_up;
  clear going_down;
  if round <= LAST_STAGE_ROUND then
    to_place := to_place | (byzantine & (1 << Guide()));
  else
    PrepareRooted();
  end;
end;

ruleset faulty: 0..ALL do
  startstate
  begin
    StartRing(faulty);
    clear steps_left;
    to_place := Honest() & RobotsOn(NOWHERE);
    if !FORGET_PORTS then to_reset := Honest(); end;
    PrepareStage();
  end;
end;

ruleset heading: Heading; move: 0 .. (F = 0 ? 0 : 2) do
  rule "round of a stage"
    round != FINISHED & round <= LAST_STAGE_ROUND & Ready()
    & (move = 0 | ByzantineInView() != 0) & CanShow(heading) ==>
  begin
    switch heading
      case HeadingUp: going_up := going_up | Readers();
      case HeadingDown: going_down := going_down | Readers();
    end;
    if FORGET_PORTS then sense_up := going_up & (1 << Guide()); end;
    for r: Robot do
      if Has(going_up, r) then Move(r, UP); elsif Has(going_down, r) then Move(r, DOWN); end;
    end;
    MoveByzantine(ByzantineInView(), move);
    -- The last guide stays in view: rooted counts it in the round after its stage.
    if Guide() < STAGES - 1 & (Waiting() = 0 | round % N = 0) then Park(byzantine); end;
    if round % N = 0 then sense_up := Without(sense_up, 1 << Guide()); end;
    RemoveRotation();
    EndRound();
    if round % N = 1 then PrepareStage(); end;
  end;
end;

rule "round of rooted" round > LAST_STAGE_ROUND & Ready() ==>
begin
  assert !FORGET_PORTS | round > LAST_STAGE_ROUND + 1 | NodesOf(Honest()) = 1 "gathered";
  RootedRound(round = LAST_STAGE_ROUND + 1, round = LAST_STAGE_ROUND + N - 1);
end;
