# A goal of one's own: uniform deployment. `check examples/spread.star -n 12 -k 4` leaves three edges between any two.
# With k = n // 2 it is distance-2 dispersion.

about("spread", "robots that start together end evenly spaced", start = "gathered", goal = "lemmas")
memory(moves_left = None)

def step(me, here):
    if me.moves_left == None:
        me.moves_left = here.rank() * (here.n // here.k)
    if me.moves_left == 0:
        return settle(terminate = True)
    me.moves_left -= 1
    return go(CLOCKWISE)

def last_round(n):
    return n

def lemmas(n, k):
    apart = lambda round, a, b: a.distance_to(b)
    return [lemma("spaced", "in the end no two robots are nearer than n // k", pairs = apart, at_least = n // k, after = n)]
