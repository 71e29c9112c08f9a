# Two robots explore a dynamic ring: `check examples/patrol.star -n 8 -k 2 --dynamic`.
# Only one edge is missing at a time, so it stops both only if they face each other across it. Then they turn round.

about("patrol", "two robots walk until they meet, or wait too long at a missing edge", goal = "exploration")
memory(way = CLOCKWISE, waited = 0, is_sure = False)

def step(me, here):
    if not me.is_sure and here.count() == 2:
        # From one node, they cover the ring by going opposite ways.
        me.way = here.lower_port() if here.rank() == 0 else opposite(here.lower_port())
        me.is_sure = True
    elif not me.is_sure:
        me.waited = 0 if here.is_open(me.way) else me.waited + 1
        # By now the other would have come, unless it waits at the far end of this edge.
        if me.waited == here.n:
            me.way = opposite(me.way)
            me.is_sure = True
    if me.is_sure:
        me.waited = 0
    return go(me.way, terminate = here.round == last_round(here.n))

def last_round(n):
    return 3 * n

def claimed_f(n):
    return 0
