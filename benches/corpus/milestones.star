# For any f. Robots 1..f+1 in turn walk a lap showing how far they have come, after which each listener walks to that king's
# origin. An honest king gives everyone the same origin, and robots that are together hear the same from later kings and so remain
# together. From the common origin robot i walks i-1 nodes by the lower port.

about("milestones", "f+1 kings in turn announce an origin", ids = "1..n")
memory(mile = 0, back = None, left = 0)
exposes(mile = lambda n: range(n))

def last_round(n, f):
    return (f + 1) * 2 * n + n

def reign(me, here):
    n = here.n
    king, t = (here.round - 1) // (2 * n) + 1, (here.round - 1) % (2 * n)
    if t == 0:
        me.back, me.left = None, 0
    if me.id == king and t < n:
        me.mile = (me.mile + 1) % n
        return go(CLOCKWISE, because = "the king tours the ring")
    if 1 <= t and t <= n and me.id != king and me.back == None:
        for way in [CLOCKWISE, COUNTERCLOCKWISE]:
            if here.count(id = king, arrived = way) == 1:
                me.back = opposite(way)
                me.left = here.shown_by(king, "mile")
    if t > n and me.left > 0:
        me.left -= 1
        return go(me.back, because = "walks to the king's origin")
    return stay()

def fan_out(me, here):
    t = here.round - (here.f + 1) * 2 * here.n
    if t == 1:
        me.reset_sense()
    if t == me.id:
        return settle(terminate = True)
    return go(CLOCKWISE)

def phases(n, f):
    return [phase("kings", 1, reign), phase("fan-out", (f + 1) * 2 * n + 1, fan_out)]
