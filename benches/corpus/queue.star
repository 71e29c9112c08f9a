# For any f. Robots take turns from the highest ID down, and the j-th turn lasts j rounds. A robot steps on if it sees a higher ID
# that it has not crossed off, and crosses off one such ID. An honest higher robot has stopped for good, so it is seen on one
# node only and always blocks. Each step crosses off a new ID, and there are only j-1 higher ones.

about("queue", "cross off one higher ID with each step", ids = "1..n")
memory(crossed_off = ids(), done = False)

def triangle(j):
    return j * (j + 1) // 2

def last_round(k):
    return triangle(k)

def step(me, here):
    if not me.done:
        if here.round <= triangle(here.k - me.id):
            return stay(because = "its turn has not come")
        for other in here.all(above = me.id):
            if other not in me.crossed_off:
                me.crossed_off = me.crossed_off | ids(other)
                return go(COUNTERCLOCKWISE)
        me.done = True
    return settle(terminate = here.round == triangle(here.k))
