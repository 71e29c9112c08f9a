# For f = 0. Robot i has the i-th lap to itself. It passes only nodes where an earlier robot is at home for good,
# and there are at most n-1 of those.

about("stagger", "robot i waits i laps, then takes the first node that nobody claims", ids = "1..n")
memory(home = False)
exposes("home")

def claimed_f(n):
    return 0

def last_round(n):
    return n * n

def step(me, here):
    if not me.home and (here.round - 1) // here.n + 1 == me.id:
        if here.count(home = True) > 0:
            return go(CLOCKWISE)
        me.home = True
    return stay(settle = me.home, terminate = here.round == last_round(here.n))
