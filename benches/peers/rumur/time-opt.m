-- Time-Opt-Ring-Dispersion. With BROKEN robots record nothing, so one liar keeps them walking.

const
  -- A shown set only decides whether step 2 adds its owner to S, and the full and the empty set
  -- between them give every outcome of that test.
  SHOWS_SETTLED: 0;
  SHOWS_FULL_SET: 1;
  SHOWS_EMPTY_SET: 2;

var
  recorded: array [Robot] of 0..ALL; -- the paper's M
  senses_chosen: boolean;
  -- Functions of the rest of the state, stored to keep the many guards cheap.
  ways_to_show: DigitsBound;
  ways_to_move: DigitsBound;

function Observed(): 0..ALL;
var watched, robots: 0..ALL;
begin
  watched := NodesOf(unsettled);
  robots := 0;
  for r: Robot do
    if Has(byzantine, r) & Has(watched, node[r]) then robots := robots | (1 << r); end;
  end;
  return robots;
end;

-- Steps 1 to 4. Step 2 adds the same robots whoever computes it, and a robot settles exactly if
-- step 2 adds it, so one pass in ID order serves all readers.
procedure SettleOrRecord(shows: Digits);
var
  settlers: array [Node] of 0..ALL; -- G', then also the robots that step 2 adds to S
  observed, settled, full_set: 0..ALL;
  rest: Digits;
begin
  observed := Observed();
  settled := Without(Honest(), unsettled);
  full_set := 0;
  rest := shows;
  clear settlers;
  for r: Robot do
    if Has(observed, r) then
      switch rest % 3
        case SHOWS_SETTLED: settled := settled | (1 << r);
        case SHOWS_FULL_SET: full_set := full_set | (1 << r);
        case SHOWS_EMPTY_SET:
      end;
      rest := rest / 3;
    end;
    if Has(settled, r) then settlers[node[r]] := settlers[node[r]] | (1 << r); end;
  end;
  for r: Robot do
    if !Has(settled, r) & (Has(full_set, r) | Without(settlers[node[r]], recorded[r]) = 0) then
      settlers[node[r]] := settlers[node[r]] | (1 << r);
      unsettled := Without(unsettled, 1 << r);
    end;
  end;
  for r: Robot do
    recorded[r] := (Has(unsettled, r) & !BROKEN) ? (recorded[r] | settlers[node[r]]) : 0;
  end;
  sense_up := sense_up & unsettled;
end;

ruleset faulty: 0..ALL do
  startstate
  begin
    StartRing(faulty);
    to_place := RobotsOn(NOWHERE);
    clear recorded;
    senses_chosen := false;
    clear ways_to_show;
    clear ways_to_move;
  end;
end;

-- A robot that is alone settles at once, so its sense is dead.
rule "ask for the senses that matter" !senses_chosen & Ready() ==>
begin
  for r: Robot do
    if !Has(byzantine, r) & RobotsOn(node[r]) != 1 << r then to_reset := to_reset | (1 << r); end;
  end;
  senses_chosen := true;
  ways_to_show := WaysFor(Observed());
  ways_to_move := WaysFor(byzantine);
end;

ruleset shows: Digits; moves: Digits do
  rule "round"
    shows < ways_to_show & moves < ways_to_move & senses_chosen & Ready() & round != FINISHED ==>
  begin
    SettleOrRecord(shows);
    CheckProperties(round = N);
    clear port_known;
    clear port_up;
    MoveClockwise(unsettled);
    MoveByzantine(byzantine, moves);
    RemoveRotation();
    EndRound();
    ways_to_show := WaysFor(Observed());
    ways_to_move := WaysFor(byzantine);
  end;
end;
