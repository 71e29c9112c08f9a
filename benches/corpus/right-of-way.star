# For f = 0. A free node goes to a robot that came in by its lower port if there is one, with ties to the lower ID, and the winner
# shows its ID as a deed. All on a node agree on the winner, so each node passed keeps one of the k-1 other robots for good.

about("right-of-way", "arrivals by the lower port have priority")
memory(deed = None)
exposes(deed = ID)

def claimed_f(n):
    return 0

def last_round(k):
    return k

def step(me, here):
    done = here.round == here.k
    if me.deed != None:
        return settle(terminate = done)
    if any([here.shown_by(r, "deed") == r for r in here.all()]):
        return go(CLOCKWISE, because = "owned")
    favoured = here.all(arrived = opposite(here.lower_port()))
    queue = [(0 if r in favoured else 1, r) for r in here.all()]
    _, winner = min(queue)
    if winner != me.id:
        return go(CLOCKWISE, because = "gives way")
    me.deed = me.id
    return settle(terminate = done)
