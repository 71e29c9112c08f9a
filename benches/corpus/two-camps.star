# For f = 0. Robots 1 and 2 stand still, and each other robot joins the first that it finds. So among any three robots, two are together.
# The sizes of the two camps add up to n, so exactly one knows that it is the smaller, and walks until all are on one node.

load("rooted", "disperse")
about("two-camps", "form two camps, and let the smaller join the larger", ids = "1..n")
memory(marching = False)

def claimed_f(n):
    return 0

def last_round(n):
    return 3 * n - 1

def camp(me, here):
    return stay() if here.count(up_to = 2) > 0 else go(CLOCKWISE, because = "it looks for a camp")

def unite(me, here):
    size = here.count()
    if here.round == here.n + 1:
        me.reset_sense()
        me.marching = 2 * size < here.k or (2 * size == here.k and here.find(1) == None)
    if me.marching and size < here.k:
        return go(CLOCKWISE, because = "its camp is the smaller")
    return stay()

def phases(n):
    return [phase("camp", 1, camp), phase("unite", n + 1, unite), phase("disperse", 2 * n + 1, disperse)]
