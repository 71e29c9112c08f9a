-- Rooted-Ring-Dispersion, the last phase of mem-opt and opt.

var steps_left: array [Robot] of Step;

procedure PrepareRooted();
begin
  to_reveal := RobotsOn(NOWHERE);
  to_reset := Honest();
end;

procedure RootedRound(at_first_round: boolean; at_last_round: boolean);
begin
  if at_first_round then
    for r: Robot do
      if !Has(byzantine, r) then steps_left[r] := Size(RobotsOn(node[r]) & ((1 << r) - 1)); end;
    end;
    Park(byzantine);
    clear port_known;
    clear port_up;
  end;
  for r: Robot do
    if steps_left[r] > 0 then
      Move(r, Sense(r));
      steps_left[r] := steps_left[r] - 1;
    end;
    if steps_left[r] = 0 then unsettled := Without(unsettled, 1 << r); end;
  end;
  sense_up := sense_up & unsettled;
  RemoveRotation();
  CheckProperties(at_last_round);
  EndRound();
end;
