# For f = 1 and n >= 4. Robots 1 and 2 make a lap, and each other robot follows the first that it meets. One shepherd is honest,
# so every robot has one, and among any three robots two are together. Then the flocks take turns to walk until they see n-1 robots.
# The liar can stop a flock early only if the other flock is a single robot, and that cannot be true of both.

load("rooted", "disperse")
about("two-shepherds", "two flocks look for each other in turn", ids = "1..n")
memory(shepherd = None, first_flock = False)

def claimed_f(n):
    return 1 if n >= 4 else 0

def last_round(n):
    return 4 * n - 1

def herd(me, here):
    if me.id <= 2:
        return go(CLOCKWISE, because = "it is a shepherd")
    if me.shepherd == None:
        me.shepherd = here.lowest(up_to = 2)
    return stay() if me.shepherd == None else follow(me.shepherd)

def search(me, here):
    if here.round == here.n + 1:
        me.first_flock = here.count(id = 1) == 1
    if here.round % here.n == 1:
        me.reset_sense()
    my_turn = me.first_flock == (here.round <= 2 * here.n)
    if my_turn and here.count() < here.k - here.f:
        return go(CLOCKWISE, because = "too few robots are here")
    return stay()

def phases(n):
    return [phase("herd", 1, herd), phase("search", n + 1, search), phase("disperse", 3 * n + 1, disperse)]
