# For f = 0, with no gathering. Robot n stands still. Robot i walks until it finds it, and then goes i nodes through the lower port.
# Any two robots count from the same node in the same direction, and they count to different numbers below n.

about("landmark", "count your ID from robot n", ids = "1..n")
memory(to_go = None)

def claimed_f(n):
    return 0

def last_round(n):
    return 2 * n - 1

def step(me, here):
    if me.id == here.k:
        return settle(terminate = here.round >= here.n, because = "it is the landmark")
    if me.to_go == None:
        if here.find(here.k) == None:
            return go(CLOCKWISE, because = "it looks for the landmark")
        me.reset_sense()
        me.to_go = me.id
    if me.to_go == 0:
        return settle(terminate = True)
    me.to_go -= 1
    return go(CLOCKWISE)
