# Rooted-Ring-Dispersion (Section 2 of the paper).

about("rooted", "robots that start on one node walk as far as their rank (Theorem 1)", start = "gathered")
memory(moves_left = None)

# It does not depend on the round, so another algorithm can load it as its last phase.
def disperse(me, here):
    if me.moves_left == None:
        me.reset_sense()
        me.moves_left = here.rank()
    if me.moves_left == 0:
        return settle(terminate = True, because = "it has the lowest ID here")
    me.moves_left -= 1
    if me.moves_left == 0:
        return go(CLOCKWISE, settle = True, terminate = True, because = "it has walked as far as its rank")
    return go(CLOCKWISE, because = "it walks as far as its rank")

def phases():
    return [phase("dispersion", 1, disperse)]

def last_round(n):
    return n - 1
