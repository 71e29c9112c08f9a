load("../shared.star", "enough_rounds")

about("mine", "walk until you find an empty node")
memory(settled = False)
exposes("settled")

def last_round(n, f):
    return enough_rounds(n)

def step(me, here):
    if not me.settled:
        if here.count(settled = True) > 0 or here.rank() > 0:
            return go(CLOCKWISE, because = "this node is taken")
        me.settled = True
    return settle(terminate = here.round == here.n)
