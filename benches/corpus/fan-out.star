# For any f, from a gathered start. A robot counts the c higher IDs on its node, and takes seat c of 0, +1, -1, +2, -2 and so on.
# Of any two honest robots the lower counts more, whoever else is there, and the first n seats are different nodes.

about("fan-out", "take seats to the left and right in turn", start = "gathered")
memory(seat = 0)  # how far clockwise it still has to go

def last_round(n):
    return n // 2 + 1

def step(me, here):
    if here.round == 1:
        me.reset_sense()
        higher = here.count(above = me.id)
        me.seat = (higher + 1) // 2 if higher % 2 else -(higher // 2)
    if me.seat > 0:
        me.seat -= 1
        return go(CLOCKWISE)
    if me.seat < 0:
        me.seat += 1
        return go(COUNTERCLOCKWISE)
    return settle(terminate = True)
