/* Opt-Ring-Dispersion with the default readings; SWEEP_RESET=1 selects sweep-sense=reset. */

#include "ring.pml"
#include "rooted.pml"

#ifndef SWEEP_RESET
#define SWEEP_RESET 0
#endif

#define LEADERS (BIT(F + 1) - 1)

unsigned waiting : N; /* steps 1 and 3 */

/* Step 1 */
byte leader_of[N];
unsigned visited : N;
unsigned finders : N; /* leaders on a node not visited before; zero between rounds */

/* Step 2 */
unsigned following : N;
unsigned early : N;    /* LU and UU */
unsigned late : N;     /* LL and UL */
unsigned backward : N; /* UL and UU */

/* Step 3; the claims are zero between rounds. */
unsigned members : N;
unsigned claims_up : N; /* Byzantine robots that entered going up and show membership */
unsigned claims_down : N;

hidden int size, rank, ups, downs;

/* Nobody reads a waiting robot in step 1, so its first node stays open until a leader finds it:
 * it is on a node that a leader now reaches for the first time, or on one not reached yet. */
inline pick_leaders() {
  d_step {
    watch_nodes_of(LEADERS);
    for (r : 0 .. F) { finders = finders | (!HAS(visited, node[r]) << r) };
    visited = visited | watched;
    watched = 0;
    pending = (finders != 0 -> waiting : 0)
  };
  do
  :: next_robot();
     if
     :: waiting = waiting & ~BIT(robot);
        do
        :: HAS(finders, leader_of[robot]) -> break
        :: (finders >> leader_of[robot]) > 1 -> leader_of[robot]++
        od
     :: visited != ALL
     fi
  :: pending == 0 -> finders = 0; break
  od;
  skip
}

inline follow_leaders_round() {
  pick_leaders();
  move_byzantine(byzantine & LEADERS);
  d_step {
    move_clockwise(HONEST & LEADERS);
    for (r : F + 1 .. N - 1) {
      if
      :: HAS(HONEST & ~waiting, r) -> node[r] = node[leader_of[r]]
      :: else
      fi
    };
    remove_rotation();
    visited = (waiting != 0 -> ROTATED(visited) : 0);
    if
    :: round == N ->
       assert(waiting == 0); /* an honest leader has been to every node */
       for (r : 0 .. N - 1) { leader_of[r] = 0 };
       sense_up = 0
    :: else
    fi
  }
}

/* Deterministic. */
inline split_groups() {
  for (r : 0 .. N - 1) {
    size = 0;
    rank = 0;
    for (s : 0 .. N - 1) {
      size = size + (node[s] == node[r]);
      rank = rank + (node[s] == node[r] && s < r)
    };
    if
    :: HAS(HONEST, r) && node[r] == node[0] -> following = following | BIT(r)
    :: HAS(HONEST, r) && node[r] != node[0] && size >= 4 ->
       if
       :: rank < size / 2 -> size = size / 2
       :: else -> backward = backward | BIT(r); rank = rank - size / 2; size = size - size / 2
       fi;
       if
       :: rank < size / 2 -> late = late | BIT(r)
       :: else -> early = early | BIT(r)
       fi
    :: else
    fi
  };
  park(byzantine & ~1)
}

inline seek_robot_one_round() {
  if
  :: round == N + 1 ->
     reveal_parked();
     d_step { split_groups() };
     if
     :: SWEEP_RESET -> reset_sense(early | late)
     :: else -> reset_sense(HONEST)
     fi
  :: else
  fi;
  d_step {
    for (r : 0 .. N - 1) {
      following = following | ((HAS(early | late, r) && node[r] == node[0]) << r)
    };
    early = early & ~following;
    late = late & ~following;
    backward = backward & ~following;
    sense_up = (SWEEP_RESET -> sense_up & ~following : sense_up);
    for (r : 0 .. N - 1) {
      if
      :: (HAS(early, r) && round <= 2 * N) || (HAS(late, r) && round >= N + 2) ->
         MOVE(r, (HAS(backward, r) -> N - SENSE(r) : SENSE(r)))
      :: else
      fi
    };
    skip
  };
  move_byzantine(byzantine & 1);
  d_step {
    for (r : 0 .. N - 1) {
      node[r] = (HAS(following, r) -> node[0] : node[r])
    };
    remove_rotation();
    if
    :: round == 2 * N + 1 -> following = 0; early = 0; late = 0; backward = 0
    :: else
    fi
  }
}

inline move_byzantine_and_claim() {
  pending = byzantine;
  do
  :: next_robot();
     if
     :: HAS(watched, (node[robot] + UP) % N) && node[robot] != NOWHERE ->
        MOVE(robot, UP); claims_up = claims_up | BIT(robot)
     :: HAS(watched, (node[robot] + DOWN) % N) && node[robot] != NOWHERE ->
        MOVE(robot, DOWN); claims_down = claims_down | BIT(robot)
     :: node[robot] != NOWHERE -> MOVE(robot, UP)
     :: node[robot] != NOWHERE -> MOVE(robot, DOWN)
     :: skip
     fi
  :: pending == 0 -> watched = 0; break
  od;
  skip
}

/* The count that opens the next round is taken right after the moves, so that no entry port is
 * stored. Round 2N+2 needs none: only Byzantine robots can reach a waiting robot by then. */
inline count_arrivals() {
  d_step {
    for (r : 0 .. N - 1) {
      if
      :: HAS(waiting, r) ->
         ups = 0;
         downs = 0;
         for (s : 0 .. N - 1) {
           ups = ups + (node[s] == node[r] && HAS((members & sense_up) | claims_up, s));
           downs = downs + (node[s] == node[r] && HAS((members & ~sense_up) | claims_down, s))
         };
         if
         :: ups + downs > F ->
            waiting = waiting & ~BIT(r);
            sense_up = sense_up | ((ups > downs) << r);
            pending = pending | ((ups == downs) << r)
         :: else
         fi
      :: else
      fi
    };
    claims_up = 0;
    claims_down = 0
  };
  do
  :: next_robot();
     if
     :: sense_up = sense_up | BIT(robot)
     :: skip
     fi
  :: pending == 0 -> break
  od;
  skip
}

inline sweep_round() {
  if
  :: round == 2 * N + 2 ->
     d_step {
       for (r : 0 .. N - 1) {
         members = members | ((HAS(HONEST, r) && node[r] == node[0]) << r)
       };
       waiting = HONEST & ~members;
       sense_up = sense_up & members
     };
     if
     :: SWEEP_RESET -> reset_sense(members)
     :: else
     fi;
     if
     :: waiting != 0 -> place_anywhere(byzantine & ~1)
     :: else
     fi
  :: else
  fi;
  d_step {
    move_clockwise(HONEST & ~waiting);
    if
    :: round == 3 * N + 1 -> waiting = 0; sense_up = 0
    :: else
    fi;
    if
    :: waiting == 0 -> members = 0
    :: else
    fi;
    if
    :: waiting == 0 && 3 * N + 2 - round >= N / 2 -> park(byzantine)
    :: else
    fi;
    remove_rotation();
    watch_nodes_of(waiting)
  };
  move_byzantine_and_claim();
  count_arrivals()
}

active proctype opt() {
end:
  do
  :: atomic {
       round != FINISHED;
       if
       :: round == 1 ->
          choose_byzantine();
          place_initially(LEADERS);
          reset_sense(HONEST & LEADERS);
          waiting = HONEST & ~LEADERS
       :: else
       fi;
       if
       :: round <= N -> follow_leaders_round()
       :: round > N && round <= 2 * N + 1 -> seek_robot_one_round()
       :: round > 2 * N + 1 && round <= 3 * N + 1 -> sweep_round()
       :: else -> rooted_round(3 * N + 2, 4 * N + 1)
       fi;
       d_step { end_round() }
     }
  od
}
