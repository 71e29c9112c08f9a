# For f = 0. Of the robots on a node without a resident, the highest ID moves in.
# So every node that a robot leaves keeps another robot for good, and it can leave at most n-1 nodes.

about("highest-stays", "the highest ID moves in, and the rest move on")
memory(searching = True)
exposes("searching")

def claimed_f(n):
    return 0

def last_round(k):
    return k

def step(me, here):
    vacant = here.count(searching = True) == here.count()
    outranked = here.lowest(above = me.id) != None
    if me.searching and (outranked or not vacant):
        return go(COUNTERCLOCKWISE)
    me.searching = False
    return settle(terminate = here.round == here.k)
