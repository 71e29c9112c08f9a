# For f = 2. In each epoch of n+1 rounds the robots on a node draw tickets by rank, and each in its turn takes the node unless an
# unfamiliar ID shows it as taken. Honest tickets differ, and an honest occupant is always unfamiliar since it never moves. Each
# lost epoch makes one more ID familiar, so a robot loses at most n-1 epochs.

about("epochs", "queue by rank, and be turned away by each ID only once")
memory(taken = False, ticket = None, familiar = ids())
exposes("taken")

def claimed_f(n):
    return 2

def last_round(n):
    return n * (n + 1)

def step(me, here):
    tick = (here.round - 1) % (here.n + 1)
    if me.taken:
        return settle(terminate = here.round == last_round(here.n))
    if tick == 0:
        me.ticket = here.rank()
    if tick == here.n:
        return go(CLOCKWISE, because = "it lost this epoch")
    if tick == me.ticket:
        strangers = here.all(taken = True) - me.familiar
        if len(strangers) == 0:
            me.taken = True
            return settle()
        me.familiar |= ids(min(strangers))
    return stay()
