# For f = 0. Robot k stands still while the others walk a lap, and each takes k's node as origin and that node's lower port as the
# positive way. All then share k's coordinates, and robot i goes by the shorter way to coordinate i mod n.

about("bearings", "everyone takes a bearing on the highest robot", ids = "1..n")
memory(fix = None)  # (my coordinate, +1 if my clockwise is the positive way and else -1)

def claimed_f(n):
    return 0

def last_round(n):
    return n + n // 2 + 1

def move(me, n, way):
    if me.fix != None:
        x, sign = me.fix
        me.fix = ((x + (sign if way == CLOCKWISE else -sign)) % n, sign)
    return go(way)

def step(me, here):
    n = here.n
    if here.round <= n:
        if here.k in here.all():
            me.fix = (0, 1 if here.lower_port() == CLOCKWISE else -1)
        return stay() if me.id == here.k else move(me, n, CLOCKWISE)
    x, sign = me.fix
    ahead = (sign * (me.id - x)) % n
    if ahead == 0:
        return settle(terminate = True)
    return move(me, n, CLOCKWISE if ahead <= n - ahead else COUNTERCLOCKWISE)
