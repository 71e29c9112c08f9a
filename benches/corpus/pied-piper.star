# For any f. The f+1 highest IDs pipe in turn: the piper makes a lap, and whoever is on its node follows it.
# An honest piper collects any two robots. Two that are together see the same piper and make the same move, so they never part.

load("rooted", "disperse")
about("pied-piper", "follow each of f+1 pipers", ids = "1..n")

def last_round(n, f):
    return (f + 1) * n + n - 1

def dance(me, here):
    piper = here.k - (here.round - 1) // here.n
    if me.id == piper:
        return go(COUNTERCLOCKWISE, because = "it pipes")
    return follow(piper)

def phases(n, f):
    return [phase("dance", 1, dance), phase("disperse", (f + 1) * n + 1, disperse)]
