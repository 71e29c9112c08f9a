# For f = 0. Robot 1 walks one lap showing its odometer and heading, so every robot learns its own place in robot 1's coordinates.
# Robot i then walks to coordinate i-1, and these are distinct nodes.

about("surveyor", "robot 1 hands out coordinates", ids = "1..n")
memory(x = 0, heading = None)
exposes("heading", x = lambda n: range(n))

def claimed_f(n):
    return 0

def last_round(n):
    return 2 * n + 1

def survey(me, here):
    if me.id == 1:
        me.heading = CLOCKWISE
        if here.round == 1:
            return stay(because = "raises its flag")
        me.x = (me.x + 1) % here.n
        return go(CLOCKWISE)
    for way in (CLOCKWISE, COUNTERCLOCKWISE):
        if here.count(id = 1, heading = way) > 0:
            me.heading = way
            me.x = here.shown_by(1, "x")
    return stay()

def take_seat(me, here):
    if me.x == me.id - 1:
        return settle(terminate = True)
    me.x = (me.x + 1) % here.n
    return go(me.heading)

def phases(n):
    return [phase("survey", 1, survey), phase("seats", n + 2, take_seat)]
