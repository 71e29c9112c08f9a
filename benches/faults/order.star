# A robot runs on, and so breaks the round bound, just if it has met a lower ID.
about("order", "only the lowest ID on a node terminates")

def last_round():
    return 1

def step(me, here):
    return stay(terminate = here.lowest() == me.id)
