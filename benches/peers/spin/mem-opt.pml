/* Mem-Opt-Ring-Dispersion. With BROKEN=1 there are only F stages, so liars can lead them all. */

#include "ring.pml"
#include "rooted.pml"

#define STAGES (BROKEN -> F : N)
#define GUIDE  ((round - 1) / N) /* the robot whose stage this is */

/* Keeping port labels through the stages is costly. Without them a guide takes either sense,
 * which loses no run. If the robots gather even so, which is checked and not assumed, rooted
 * reads a single port, whose label only mirrors the run. */
#define FORGET_PORTS (!BROKEN)

unsigned going_up : N;
unsigned going_down : N;
#define WAITING (HONEST & ~going_up & ~going_down)

/* Deterministic. An honest guide reads its own heading, and so moves with the rest. */
inline read_heading(going) {
  for (r : 0 .. N - 1) {
    going = going | ((HAS(WAITING, r) && node[r] == node[GUIDE]) << r)
  };
  skip
}

inline stage_round() {
  if
  :: HAS(byzantine, GUIDE) && round % N == 1 -> place_anywhere(BIT(GUIDE))
  :: HAS(HONEST, GUIDE) && round % N == 1 && FORGET_PORTS ->
     if
     :: sense_up = BIT(GUIDE)
     :: skip
     fi
  :: else
  fi;
  d_step { watch_nodes_of(WAITING) };
  if
  :: HAS(watched, node[GUIDE]) && HAS(byzantine | sense_up, GUIDE) ->
     d_step { read_heading(going_up) }
  :: HAS(watched, node[GUIDE]) && HAS(byzantine | ~sense_up, GUIDE) ->
     d_step { read_heading(going_down) }
  :: !HAS(watched, node[GUIDE]) || HAS(byzantine, GUIDE)
  fi;
  d_step {
    watched = 0;
    for (r : 0 .. N - 1) {
      if
      :: HAS(going_up, r) -> MOVE(r, UP)
      :: HAS(going_down, r) -> MOVE(r, DOWN)
      :: else
      fi
    };
    /* The last guide stays in view: rooted counts it in the round after its stage. */
    if
    :: GUIDE < STAGES - 1 && (WAITING == 0 || round % N == 0) -> park(byzantine)
    :: else
    fi;
    if
    :: round % N == 0 -> going_up = 0; going_down = 0; sense_up = sense_up & ~BIT(GUIDE)
    :: else
    fi;
    remove_rotation()
  };
  if
  :: node[GUIDE] != NOWHERE -> move_byzantine(byzantine & BIT(GUIDE))
  :: else
  fi
}

active proctype mem_opt() {
end:
  do
  :: atomic {
       round != FINISHED;
       if
       :: round == 1 ->
          choose_byzantine();
          place_initially(HONEST);
          if
          :: !FORGET_PORTS -> reset_sense(HONEST)
          :: else
          fi
       :: round == N * N + 1 && FORGET_PORTS ->
          d_step { watch_nodes_of(HONEST); assert(watched == BIT(0)); watched = 0 }
       :: else
       fi;
       if
       :: round <= STAGES * N -> stage_round()
       :: else -> rooted_round(STAGES * N + 1, STAGES * N + N - 1)
       fi;
       d_step { end_round() }
     }
  od
}
