# For f = 0, with no gathering. Each robot makes one lap, and notes where robot 1 stands and which way its lower port leads.
# Robot i's plot is i-1 nodes from there, so any two robots name different plots in the same coordinates. Each goes the shorter way.

about("survey", "survey the ring, then go straight to your plot", ids = "1..n")
memory(plot = 0)  # clockwise from the robot's first node

def claimed_f(n):
    return 0

def last_round(n):
    return n + n // 2 + 1

def lap(me, here):
    if me.id == 1:
        return stay()
    if here.lowest() == 1:
        sign = 1 if here.lower_port() == CLOCKWISE else -1
        me.plot = (here.round - 1 + sign * (me.id - 1)) % here.n
    return go(CLOCKWISE)

def move_in(me, here):
    walked = here.round - here.n - 1
    if walked == min(me.plot, here.n - me.plot):
        return settle(terminate = True)
    return go(CLOCKWISE if 2 * me.plot <= here.n else COUNTERCLOCKWISE)

def phases(n):
    return [phase("lap", 1, lap), phase("move in", n + 1, move_in)]
