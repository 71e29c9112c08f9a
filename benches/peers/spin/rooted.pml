/* Rooted-Ring-Dispersion, the last phase of mem-opt and opt. */

byte steps_left[N];

inline rooted_round(first_round, last_round) {
  if
  :: round == first_round ->
     reveal_parked();
     reset_sense(HONEST);
     d_step {
       for (r : 0 .. N - 1) {
         for (s : 0 .. r - 1) {
           steps_left[r] = steps_left[r] + (HAS(HONEST, r) && node[s] == node[r])
         }
       };
       park(byzantine);
       port_known = 0;
       port_up = 0
     }
  :: else
  fi;
  d_step {
    for (r : 0 .. N - 1) {
      if
      :: steps_left[r] > 0 -> MOVE(r, SENSE(r)); steps_left[r]--
      :: else
      fi;
      if
      :: steps_left[r] == 0 -> unsettled = unsettled & ~BIT(r)
      :: else
      fi
    };
    sense_up = sense_up & unsettled;
    remove_rotation();
    check_properties(last_round)
  }
}
