# Exploration in half the time: `check examples/explore.star -n 9 -k 2`.
# One Byzantine robot with the lowest ID breaks it, as then no honest robot goes clockwise.

about("explore", "two parties set out in opposite directions", start = "gathered", goal = "exploration")
memory(way = None)

def step(me, here):
    if here.round == 1:
        me.way = CLOCKWISE if here.rank() == 0 else COUNTERCLOCKWISE
    return go(me.way, terminate = here.round == last_round(here.n))

def last_round(n):
    return n // 2

def claimed_f(n):
    return 0
