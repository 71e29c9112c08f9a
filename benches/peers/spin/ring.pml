/* The ring, shared by all models. Robot r has ID r+1; sets of robots and of nodes are bit masks.
 * Define N and F on the command line. Inlines marked deterministic belong inside a d_step. */

#if N < 3 || N > 15 || F < 0 || F >= N
#error "need 3 <= N <= 15 and 0 <= F < N"
#endif
#ifndef BROKEN
#define BROKEN 0
#endif
#ifndef ROUND_BOUND_ONLY
#define ROUND_BOUND_ONLY 0
#endif

#define BIT(i)      (1 << (i))
#define HAS(set, i) (((set) >> (i)) & 1)
#define ALL         (BIT(N) - 1)
#define HONEST      (ALL & ~byzantine)
#define NOWHERE     N /* the node of a robot whose position is dead */
#define UP          1
#define DOWN        (N - 1)
#define SENSE(r)    (HAS(sense_up, r) -> UP : DOWN)
#define MOVE(r, by) node[r] = (node[r] + (by)) % N
#define ROTATED(nodes) ((((nodes) >> shift) | ((nodes) << (N - shift))) & ALL)
#define FINISHED    0

byte round = 1;
byte node[N] = NOWHERE;
unsigned byzantine : N;
unsigned unsettled : N; /* honest robots only */
unsigned sense_up : N;
unsigned port_known : N; /* a port label stays open until a robot reads it */
unsigned port_up : N;

/* Live across a choice, so backtracking must restore them. All zero between rounds. */
unsigned pending : N;
unsigned watched : N;
byte robot;
byte faults;

/* Live within one d_step. */
hidden int r, s, shift, taken, no_double_settle, round_bound;

/* The guard of a loop that makes one choice for each robot in `pending`, lowest ID first.
 * Loops end in `skip` because SPIN lets `break` neither enter nor leave a d_step. */
inline next_robot() {
  d_step {
    pending != 0;
    robot = 0;
    do
    :: HAS(pending, robot) -> break
    :: else -> robot++
    od;
    pending = pending & (pending - 1)
  }
}

inline choose_byzantine() {
  pending = ALL;
  do
  :: next_robot();
     if
     :: faults < F -> byzantine = byzantine | BIT(robot); faults++
     :: unsettled = unsettled | BIT(robot)
     fi
  :: pending == 0 -> faults = 0; break
  od;
  skip
}

inline place_anywhere(robots) {
  pending = robots;
  do
  :: next_robot();
     node[robot] = 0;
     do
     :: break
     :: node[robot] < N - 1 -> node[robot]++
     od
  :: pending == 0 -> break
  od;
  skip
}

/* Up to rotation, the first honest robot starts on node 0. `robots` must include it. */
inline place_initially(robots) {
  d_step {
    robot = 0;
    do
    :: HAS(byzantine, robot) -> robot++
    :: else -> break
    od;
    node[robot] = 0
  };
  place_anywhere((robots) & ~BIT(robot))
}

/* Deterministic. */
inline watch_nodes_of(robots) {
  watched = 0;
  for (r : 0 .. N - 1) {
    if
    :: HAS(robots, r) -> watched = watched | BIT(node[r])
    :: else
    fi
  };
  skip
}

/* Deterministic. A Byzantine robot unseen for N/2 rounds can be anywhere, so its node is dead. */
inline park(robots) {
  for (r : 0 .. N - 1) {
    if
    :: HAS(robots, r) -> node[r] = NOWHERE
    :: else
    fi
  };
  skip
}

/* Brings back parked robots for a single reading, in which all empty nodes are alike. */
inline reveal_parked() {
  d_step { watch_nodes_of(HONEST) };
  pending = byzantine;
  do
  :: next_robot();
     if
     :: node[robot] == NOWHERE ->
        do
        :: node[robot] > 0 -> node[robot]--
        :: node[robot] == NOWHERE || HAS(watched, node[robot]) -> break
        od
     :: else
     fi
  :: pending == 0 -> watched = 0; break
  od;
  skip
}

/* Up to reflection, the first port read in a run leads up. */
inline reset_sense(robots) {
  pending = robots;
  do
  :: next_robot();
     if
     :: !HAS(port_known, node[robot]) -> port_up = port_up | BIT(node[robot])
     :: HAS(port_known, node[robot]) || port_known != 0
     fi;
     port_known = port_known | BIT(node[robot]);
     sense_up = (sense_up & ~BIT(robot)) | (HAS(port_up, node[robot]) << robot)
  :: pending == 0 -> break
  od;
  skip
}

inline move_byzantine(robots) {
  pending = robots;
  do
  :: next_robot();
     if
     :: MOVE(robot, UP)
     :: MOVE(robot, DOWN)
     :: skip
     fi
  :: pending == 0 -> break
  od;
  skip
}

/* Deterministic. */
inline move_clockwise(robots) {
  for (r : 0 .. N - 1) {
    if
    :: HAS(robots, r) -> MOVE(r, SENSE(r))
    :: else
    fi
  };
  skip
}

/* Deterministic. Turns the ring until the first honest robot is on node 0 again. */
inline remove_rotation() {
  r = 0;
  do
  :: HAS(byzantine, r) -> r++
  :: else -> break
  od;
  shift = node[r];
  for (r : 0 .. N - 1) {
    if
    :: node[r] != NOWHERE -> MOVE(r, N - shift)
    :: else
    fi
  };
  port_known = ROTATED(port_known);
  port_up = ROTATED(port_up)
}

/* Deterministic. The two properties together imply dispersion. They pass through variables
 * so that the verifier's message names the one that failed. */
inline check_properties(last_round) {
  taken = 0;
  for (r : 0 .. N - 1) {
    if
    :: HAS(HONEST & ~unsettled, r) ->
       no_double_settle = ROUND_BOUND_ONLY || !HAS(taken, node[r]);
       assert(no_double_settle);
       taken = taken | BIT(node[r])
    :: else
    fi
  };
  round_bound = round < last_round || unsettled == 0;
  assert(round_bound)
}

/* Deterministic. Once all have settled nothing can change, so such runs share one last state. */
inline end_round() {
  robot = 0;
  if
  :: unsettled == 0 -> park(ALL); byzantine = 0; round = FINISHED
  :: else -> round++
  fi
}
