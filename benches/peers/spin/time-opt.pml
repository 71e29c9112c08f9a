/* Time-Opt-Ring-Dispersion. With BROKEN=1 robots record nothing, so one liar keeps them walking. */

#include "ring.pml"

short recorded[N]; /* the paper's M */

/* What Byzantine robots show in this round. A shown set only decides whether step 2 adds its owner
 * to S, and the full and the empty set between them give every outcome of that test. */
unsigned shows_settled : N;
unsigned shows_full_set : N;

hidden int settlers[N]; /* by node: G', then also the robots that step 2 adds to S */
hidden int suspects;

inline choose_shown_memory() {
  d_step {
    watch_nodes_of(unsettled);
    for (r : 0 .. N - 1) {
      pending = pending | ((HAS(byzantine, r) && HAS(watched, node[r])) << r)
    };
    watched = 0
  };
  do
  :: next_robot();
     if
     :: shows_settled = shows_settled | BIT(robot)
     :: shows_full_set = shows_full_set | BIT(robot)
     :: skip
     fi
  :: pending == 0 -> break
  od;
  skip
}

/* Deterministic. Steps 1 to 4. Step 2 adds the same robots whoever computes it, and a robot
 * settles exactly if step 2 adds it, so one pass in ID order serves all readers. */
inline settle_or_record() {
  for (r : 0 .. N - 1) { settlers[r] = 0 };
  taken = (HONEST & ~unsettled) | shows_settled;
  for (r : 0 .. N - 1) {
    settlers[node[r]] = settlers[node[r]] | (taken & BIT(r))
  };
  for (r : 0 .. N - 1) {
    suspects = (HAS(shows_full_set, r) -> ALL : recorded[r]);
    if
    :: !HAS(taken, r) && (settlers[node[r]] & ~suspects) == 0 ->
       settlers[node[r]] = settlers[node[r]] | BIT(r);
       unsettled = unsettled & ~BIT(r)
    :: else
    fi
  };
  for (r : 0 .. N - 1) {
    recorded[r] = (HAS(unsettled, r) && !BROKEN -> recorded[r] | settlers[node[r]] : 0)
  };
  shows_settled = 0;
  shows_full_set = 0;
  sense_up = sense_up & unsettled
}

active proctype time_opt() {
end:
  do
  :: atomic {
       round != FINISHED;
       if
       :: round == 1 -> choose_byzantine(); place_initially(ALL)
       :: else
       fi;
       choose_shown_memory();
       d_step { settle_or_record(); check_properties(N) };
       if
       :: round == 1 -> reset_sense(unsettled); port_known = 0; port_up = 0
       :: else
       fi;
       d_step { move_clockwise(unsettled); remove_rotation() };
       if
       :: unsettled != 0 -> move_byzantine(byzantine)
       :: else
       fi;
       d_step { end_round() }
     }
  od
}
