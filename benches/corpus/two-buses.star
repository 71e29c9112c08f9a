# For f = 0. Robots 1 and 2 each drive a lap and the others board the first that they see, so among any three robots two are
# together. Bus 1 then waits while bus 2 drives until it finds it, and the single group spreads out by rank.

about("two-buses", "merge into two groups, then one", ids = "1..n")
memory(bus = None, stops = None)

def claimed_f(n):
    return 0

def last_round(n):
    return 3 * n

def board(me, here):
    if me.id <= 2:
        return go(CLOCKWISE)
    if me.bus == None:
        me.bus = here.lowest(up_to = 2)
    return stay() if me.bus == None else follow(me.bus)

def meet(me, here):
    if here.find(1) != None:
        return stay()
    return go(CLOCKWISE) if me.id == 2 else follow(2)

def alight(me, here):
    if me.stops == None:
        me.reset_sense()
        me.stops = here.rank()
    if me.stops == 0:
        return settle(terminate = True)
    me.stops -= 1
    return go(CLOCKWISE)

def phases(n):
    return [phase("board", 1, board), phase("meet", n + 1, meet), phase("alight", 2 * n + 1, alight)]
