# Two robots explore a dynamic ring: `check examples/patrol.star -n 8 -k 2 --dynamic`.
# Only one edge is missing at a time. It stops both only if they go the same way from one node, or face each other across it.

about("patrol", "two robots walk until they meet, or wait too long at a missing edge", goal = "exploration")
memory(way = CLOCKWISE, waited = 0)

def step(me, here):
    if here.count() == 2:
        # From one node, they cover the ring by going opposite ways.
        me.way = here.lower_port() if here.rank() == 0 else opposite(here.lower_port())
        me.waited = 0
    elif me.waited == here.n - 1:
        # By now the other would have come, unless it waits at the far end of this edge.
        me.way = opposite(me.way)
        me.waited = 0
    me.waited = 0 if here.is_open(me.way) else me.waited + 1
    return go(me.way, terminate = here.round == last_round(here.n))

def last_round(n):
    return 5 * n

def claimed_f(n):
    return 0
