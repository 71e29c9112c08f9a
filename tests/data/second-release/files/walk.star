# Walk until you find an empty node. It disperses fault-free robots, and one Byzantine robot defeats it.

about("walk", "walk until you find an empty node")
memory(settled = False)  # what a robot remembers, as it is before round 1
exposes("settled")  # others on its node can read this, and a Byzantine robot can lie in it

def claimed_f(n):  # the default for -f
    return 0

def last_round(n):  # by its end, every honest robot must have settled and terminated
    return n

def step(me, here):  # one robot's round
    if not me.settled:
        if here.count(settled = True) > 0:
            return go(CLOCKWISE, because = "a robot has settled here")
        if here.rank() > 0:
            return go(CLOCKWISE, because = "a lower ID takes this node")
        me.settled = True

    # A terminated robot is invisible, so a settled one must stay on until all have settled.
    return settle(terminate = here.round == here.n, because = "this is its node")

def keeps_pace(round, robots):
    if robots.count(lambda robot: not robot.settled) == 0:
        return None  # the premise is not met
    return robots.count(lambda robot: robot.settled) >= round

def lemmas():  # for `check --lemma`
    statement = "while a robot walks, at least r robots have settled after round r"
    return [lemma("keeps-pace", statement, everyone = keeps_pace)]
