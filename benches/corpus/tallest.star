# For f = 0. The highest ID to reach a free node keeps it, and everyone else walks on. Each node that a robot passes keeps another
# robot for good, and there are only k-1 others, so it stops by round k.

about("tallest", "the highest ID keeps a free node")
memory(home = False)
exposes("home")

def claimed_f(n):
    return 0

def last_round(k):
    return k

def step(me, here):
    free = len(here.all(home = True)) == 0
    if free and me.id == max(here.all()):
        me.home = True
    if me.home:
        return settle(terminate = here.round == here.k)
    return go(CLOCKWISE)
