# For any f. Robots 1..f+1 stand still in turn, while the others sail until they see the one whose turn it is.
# One of these is honest, and any two robots end its turn on its node. From then on they see the same and steer alike.

about("lighthouses", "sail to each of f+1 lighthouses", ids = "1..n")

def last_round(n, f):
    return (f + 2) * n

def step(me, here):
    turn, tick = (here.round - 1) // here.n + 1, (here.round - 1) % here.n
    if tick == 0:
        me.reset_sense()
    if turn <= here.f + 1:
        return stay(because = "the lighthouse is here") if turn in here.all() else go(CLOCKWISE)
    if tick + 1 < me.id:
        return go(COUNTERCLOCKWISE, because = "its berth is further on")
    return settle(terminate = True)
