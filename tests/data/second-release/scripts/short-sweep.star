# After n-1 moves the members have been on every node, so nobody need move in the sweep's last round.

load("opt", "sub_phase_3")

about("short-sweep", "opt without the last move of its sweep")
variant_of("opt")

def short_sweep(me, here):
    action = sub_phase_3(me, here)
    return stay(because = "the sweep is over") if here.round == 3 * here.n + 1 else action

replace_phase("sub-phase 3", short_sweep)
