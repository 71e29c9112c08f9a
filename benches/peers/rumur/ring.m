-- The ring, shared by all models. Robot r has ID r+1; sets of robots and of nodes are bit masks.
-- Murphi has no includes: a model is its constants, this file, rooted.m if used, and its own file.
-- The constants are N, F, THREE_TO_THE_F, BROKEN, SWEEP_RESET and ROUND_BOUND_ONLY.
-- Sets have the type 0..ALL, spelled out: Rumur 2022.08 reads & and | on a named type as logical.

const
  ALL: (1 << N) - 1;
  NOWHERE: N; -- the node of a robot whose position is dead
  UP: 1;
  DOWN: N - 1;
  FINISHED: 0;

type
  Robot: 0 .. N - 1;
  Node: 0 .. NOWHERE;
  Step: 0 .. N - 1;
  Digits: 0 .. THREE_TO_THE_F - 1; -- one three-way choice for each Byzantine robot
  DigitsBound: 1 .. THREE_TO_THE_F;

var
  round: 0 .. N * N + N + 4;
  node: array [Robot] of Node;
  byzantine: 0..ALL;
  unsettled: 0..ALL; -- honest robots only
  sense_up: 0..ALL;
  port_known: 0..ALL; -- a port label stays open until a robot reads it
  port_up: 0..ALL;

  -- Rumur tries every value of a ruleset in every state, so wide and rare choices are made
  -- between rounds, one robot to a rule. These are the robots that still have one to make.
  to_place: 0..ALL;
  to_reveal: 0..ALL;
  to_reset: 0..ALL;

function Has(set: 0..ALL; i: Node): boolean;
begin return ((set >> i) & 1) = 1; end;

function Without(set: 0..ALL; removed: 0..ALL): 0..ALL;
begin return set & (ALL - removed); end;

function Honest(): 0..ALL;
begin return ALL - byzantine; end;

function Lowest(set: 0..ALL): Robot;
begin
  for r: Robot do
    if Has(set, r) then return r; end;
  end;
  error "empty set";
end;

function Size(set: 0..ALL): 0 .. N;
var size: 0 .. N;
begin
  size := 0;
  for r: Robot do size := size + ((set >> r) & 1); end;
  return size;
end;

function RobotsOn(v: Node): 0..ALL;
var robots: 0..ALL;
begin
  robots := 0;
  for r: Robot do
    if node[r] = v then robots := robots | (1 << r); end;
  end;
  return robots;
end;

function NodesOf(robots: 0..ALL): 0..ALL;
var nodes: 0..ALL;
begin
  nodes := 0;
  for r: Robot do
    if Has(robots, r) then nodes := nodes | (1 << node[r]); end;
  end;
  return nodes;
end;

function WaysFor(robots: 0..ALL): DigitsBound;
var ways: DigitsBound;
begin
  ways := 1;
  for r: Robot do
    if Has(robots, r) then ways := ways * 3; end;
  end;
  return ways;
end;

function Sense(r: Robot): Step;
begin return Has(sense_up, r) ? UP : DOWN; end;

function Rotated(nodes: 0..ALL; shift: Step): 0..ALL;
begin return ((nodes >> shift) | (nodes << (N - shift))) & ALL; end;

function Ready(): boolean;
begin return to_place = 0 & to_reveal = 0 & to_reset = 0; end;

procedure Move(r: Robot; step: Step);
begin node[r] := (node[r] + step) % N; end;

procedure MoveClockwise(robots: 0..ALL);
begin
  for r: Robot do
    if Has(robots, r) then Move(r, Sense(r)); end;
  end;
end;

-- The move that the lowest digit stands for.
function Decoded(moves: Digits): Step;
begin return (moves % 3 + DOWN) % N; end;

procedure MoveByzantine(robots: 0..ALL; moves: Digits);
var rest: Digits;
begin
  rest := moves;
  for r: Robot do
    if Has(robots, r) then
      Move(r, Decoded(rest));
      rest := rest / 3;
    end;
  end;
end;

-- A Byzantine robot unseen for N/2 rounds can be anywhere, so its node is dead.
procedure Park(robots: 0..ALL);
begin
  for r: Robot do
    if Has(robots, r) then node[r] := NOWHERE; end;
  end;
end;

-- How far RemoveRotation will turn the ring.
function Rotation(): Step;
begin return node[Lowest(Honest())]; end;

-- Turns the ring until the first honest robot is on node 0 again.
procedure RemoveRotation();
var shift: Step;
begin
  shift := Rotation();
  if shift = 0 then return; end;
  for r: Robot do
    if node[r] != NOWHERE then Move(r, N - shift); end;
  end;
  port_known := Rotated(port_known, shift);
  port_up := Rotated(port_up, shift);
end;

-- The two properties together imply dispersion.
procedure CheckProperties(at_last_round: boolean);
var settled: 0..ALL;
begin
  settled := Without(Honest(), unsettled);
  assert ROUND_BOUND_ONLY | Size(NodesOf(settled)) = Size(settled) "no_double_settle";
  assert !at_last_round | unsettled = 0 "round_bound";
end;

-- Once all have settled nothing can change, so such runs share one last state.
procedure EndRound();
begin
  if unsettled = 0 then
    Park(ALL);
    byzantine := 0;
    round := FINISHED;
  else
    round := round + 1;
  end;
end;

-- Up to rotation, the first honest robot starts on node 0. A start state has no guard, so
-- a set that is too large repeats the start with no Byzantine robot.
procedure StartRing(faulty: 0..ALL);
begin
  round := 1;
  byzantine := Size(faulty) <= F ? faulty : 0;
  unsettled := Honest();
  Park(ALL);
  node[Lowest(Honest())] := 0;
  clear sense_up;
  clear port_known;
  clear port_up;
  clear to_place;
  clear to_reveal;
  clear to_reset;
end;

ruleset v: 0 .. N - 1 do
  rule "place a robot anywhere" to_place != 0 ==>
  begin
    node[Lowest(to_place)] := v;
    to_place := to_place & (to_place - 1);
  end;
end;

-- Brings back a parked robot for a single reading, in which all empty nodes are alike.
ruleset v: Node do
  rule "reveal a parked robot" to_reveal != 0 & (v = NOWHERE | Has(NodesOf(Honest()), v)) ==>
  begin
    node[Lowest(to_reveal)] := v;
    to_reveal := to_reveal & (to_reveal - 1);
  end;
end;

-- Up to reflection, the first port read in a run leads up.
ruleset up: boolean do
  rule "reset senses"
    to_reset != 0 & to_place = 0 & to_reveal = 0
    & (up | (port_known != 0 & !Has(port_known, node[Lowest(to_reset)]))) ==>
  var v: Node; readers: 0..ALL;
  begin
    v := node[Lowest(to_reset)];
    if up & !Has(port_known, v) then port_up := port_up | (1 << v); end;
    port_known := port_known | (1 << v);
    readers := to_reset & RobotsOn(v);
    sense_up := Has(port_up, v) ? (sense_up | readers) : Without(sense_up, readers);
    to_reset := Without(to_reset, readers);
  end;
end;
