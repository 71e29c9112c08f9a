# For f = 0. Robots leave their first node in both directions, by the parity of their rank, and never turn.
# A node that a robot leaves has an owner or gets one in that round. Owners stay, and there are only n-1 other robots.

about("scatter", "leave in both directions, and take the first free node")
memory(heading = None, owner = False)
exposes("owner")

def claimed_f(n):
    return 0

def last_round(n):
    return n + 1

def step(me, here):
    if here.round > here.n:
        return settle(terminate = True)
    if me.owner:
        return stay()
    place = here.rank()
    if place == 0 and not here.all(owner = True):
        me.owner = True
        return stay(because = "it is first in line for a free node")
    if me.heading == None:
        me.heading = [CLOCKWISE, COUNTERCLOCKWISE][place % 2]
    return go(me.heading)
