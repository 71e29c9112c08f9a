# For f = 2. Robot i acts only in rounds equal to i mod n, and settles unless somebody that it has not seen seated before says
# that it is seated here. No two honest robots decide at once, and each refusal enlarges a private set of at most n-1 IDs, so n
# turns suffice.

about("timeslots", "take turns, and believe each robot once", ids = "1..n")
memory(seated = False, believed = ids())
exposes("seated")

def claimed_f(n):
    return 2

def last_round(n):
    return n * n

def step(me, here):
    if not me.seated and (here.round - me.id) % here.n == 0:
        before = len(me.believed)
        me.believed = me.believed | here.all(seated = True)
        if len(me.believed) > before:
            return go(CLOCKWISE)
        me.seated = True
    return stay(settle = me.seated, terminate = here.round == here.n * here.n)
