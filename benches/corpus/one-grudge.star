# For f = 2. Robots bid for a node from the highest ID down, and a robot yields only to an owner or winning bidder that is not yet
# among its grudges. It adds just one such ID for each move, so it moves at most k-1 times, and an honest owner is never an old
# grudge because owners do not move.

about("one-grudge", "one new grudge for each move")
memory(state = "roaming")
exposes(state = ["roaming", "owner"])
exposes_list("grudges")

def claimed_f(n):
    return 2

def last_round(k):
    return k

def rivals(me, here):
    ahead = here.all(state = "owner")
    for bidder in reversed(list(here.all(state = "roaming", above = me.id))):
        if here.count(id = bidder, grudges = ahead) == 1:
            ahead |= ids(bidder)
    return ahead

def step(me, here):
    if me.state == "roaming":
        fresh = [r for r in rivals(me, here) if not me.has_listed(ids(r))]
        if fresh:
            me.add_to_list(ids(max(fresh)))
            return go(CLOCKWISE)
        me.state = "owner"
    return settle(terminate = here.round == here.k)
