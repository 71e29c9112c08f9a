-- Opt-Ring-Dispersion with the default readings; SWEEP_RESET selects sweep-sense=reset.

const LEADERS: (1 << (F + 1)) - 1;

type
  Leader: 0 .. F;
  Claims: 0 .. (1 << F) - 1; -- whether each Byzantine robot shows membership

var
  waiting: 0..ALL; -- steps 1 and 3

  -- Step 1
  leader_of: array [Robot] of Leader;
  visited: 0..ALL;

  -- Step 2
  to_split: boolean;
  following: 0..ALL;
  early: 0..ALL;    -- LU and UU
  late: 0..ALL;     -- LL and UL
  backward: 0..ALL; -- UL and UU

  -- Step 3
  members: 0..ALL;
  tied: 0..ALL;

function ByzantineInView(): 0..ALL;
begin return Without(byzantine, RobotsOn(NOWHERE)); end;

ruleset faulty: 0..ALL do
  startstate
  begin
    StartRing(faulty);
    to_place := LEADERS & RobotsOn(NOWHERE);
    to_reset := LEADERS & Honest();
    waiting := Without(Honest(), LEADERS);
    clear steps_left;
    clear leader_of;
    clear visited;
    clear to_split;
    clear following;
    clear early;
    clear late;
    clear backward;
    clear members;
    clear tied;
  end;
end;

-- Nobody reads a waiting robot in step 1, so its first node stays open until a leader finds it:
-- it is on a node that a leader now reaches for the first time, or on one not reached yet.
ruleset r: Robot; leader: Leader do
  rule "a leader finds a waiting robot"
    round <= N & Has(waiting, r) & Ready() & !Has(visited, node[leader]) ==>
  begin
    waiting := Without(waiting, 1 << r);
    leader_of[r] := leader;
    node[r] := node[leader];
    if waiting = 0 then clear visited; end;
  end;
end;

ruleset moves: Digits do
  rule "round of step 1"
    round != FINISHED & round <= N & Ready() & moves < WaysFor(byzantine & LEADERS)
    & (waiting = 0 | (visited | NodesOf(LEADERS)) != ALL) ==>
  begin
    if waiting != 0 then visited := visited | NodesOf(LEADERS); end;
    MoveByzantine(byzantine & LEADERS, moves);
    MoveClockwise(Honest() & LEADERS);
    for r: Robot do
      if Has(Without(Honest(), LEADERS | waiting), r) then node[r] := node[leader_of[r]]; end;
    end;
    visited := Rotated(visited, Rotation());
    RemoveRotation();
    if round = N then
      assert waiting = 0 "an honest leader has been to every node";
      clear leader_of;
      clear sense_up;
      to_reveal := Without(byzantine, LEADERS);
      to_split := true;
    end;
    EndRound();
  end;
end;

rule "split the groups" to_split & Ready() ==>
var group: 0..ALL; size, rank: 0 .. N;
begin
  following := Honest() & RobotsOn(node[0]);
  for r: Robot do
    group := RobotsOn(node[r]);
    size := Size(group);
    rank := Size(group & ((1 << r) - 1));
    if Has(Without(Honest(), following), r) & size >= 4 then
      if rank < size / 2 then
        size := size / 2;
      else
        backward := backward | (1 << r);
        rank := rank - size / 2;
        size := size - size / 2;
      end;
      if rank < size / 2 then late := late | (1 << r); else early := early | (1 << r); end;
    end;
  end;
  Park(Without(byzantine, 1));
  to_reset := SWEEP_RESET ? (early | late) : Honest();
  to_split := false;
end;

procedure PrepareSweep();
begin
  clear following;
  clear early;
  clear late;
  clear backward;
  members := Honest() & RobotsOn(node[0]);
  waiting := Without(Honest(), members);
  sense_up := SWEEP_RESET ? 0 : (sense_up & members);
  if SWEEP_RESET then to_reset := members; end;
  if waiting != 0 then to_place := Without(byzantine, 1); end;
end;

ruleset move: 0 .. (F = 0 ? 0 : 2) do
  rule "round of step 2"
    round > N & round <= 2 * N + 1 & Ready() & !to_split & (move = 0 | Has(byzantine, 0)) ==>
  begin
    following := following | ((early | late) & RobotsOn(node[0]));
    early := Without(early, following);
    late := Without(late, following);
    backward := Without(backward, following);
    if SWEEP_RESET then sense_up := Without(sense_up, following); end;
    MoveByzantine(byzantine & 1, move);
    for r: Robot do
      if Has(following, r) then
        node[r] := node[0];
      elsif (Has(early, r) & round <= 2 * N) | (Has(late, r) & round >= N + 2) then
        Move(r, Has(backward, r) ? N - Sense(r) : Sense(r));
      end;
    end;
    RemoveRotation();
    if round = 2 * N + 1 then PrepareSweep(); end;
    EndRound();
  end;
end;

-- The count that opens the next round is taken right after the moves, so that no entry port is
-- stored. Round 2N+2 needs none: only Byzantine robots can reach a waiting robot by then.
procedure CountArrivals(moves: Digits; claims: Claims);
var
  in_view, going_up, going_down: 0..ALL;
  other_moves: Digits;
  other_claims: Claims;
  ups, downs: 0 .. N;
begin
  in_view := ByzantineInView();
  going_up := members & sense_up;
  going_down := Without(members, sense_up);
  other_moves := moves;
  other_claims := claims;
  for r: Robot do
    if Has(in_view, r) then
      if other_claims % 2 = 1 then
        switch Decoded(other_moves)
          case UP: going_up := going_up | (1 << r);
          case DOWN: going_down := going_down | (1 << r);
        end;
      end;
      other_moves := other_moves / 3;
      other_claims := other_claims / 2;
    end;
  end;
  for r: Robot do
    if Has(waiting, r) then
      ups := Size(going_up & RobotsOn(node[r]));
      downs := Size(going_down & RobotsOn(node[r]));
      if ups + downs > F then
        waiting := Without(waiting, 1 << r);
        if ups > downs then sense_up := sense_up | (1 << r); end;
        if ups = downs then tied := tied | (1 << r); end;
      end;
    end;
  end;
end;

ruleset moves: Digits; claims: Claims do
  rule "round of step 3"
    round > 2 * N + 1 & round <= 3 * N + 1 & Ready() & tied = 0
    & (claims = 0 | waiting != 0) & moves < WaysFor(ByzantineInView()) ==>
  begin
    MoveClockwise(Without(Honest(), waiting));
    MoveByzantine(ByzantineInView(), moves);
    if waiting = 0 & 3 * N + 2 - round >= N / 2 then Park(byzantine); end;
    if round = 3 * N + 1 then
      clear waiting;
      clear sense_up;
      PrepareRooted();
    elsif waiting != 0 then
      CountArrivals(moves, claims);
    end;
    if waiting = 0 then clear members; end;
    RemoveRotation();
    EndRound();
  end;
end;

ruleset up: boolean do
  rule "break a tie" tied != 0 ==>
  begin
    if up then sense_up := sense_up | (1 << Lowest(tied)); end;
    tied := tied & (tied - 1);
  end;
end;

rule "round of rooted" round > 3 * N + 1 & Ready() ==>
begin
  RootedRound(round = 3 * N + 2, round = 4 * N + 1);
end;
