# Mem-Opt-Ring-Dispersion (Section 4.1 of the paper). Its two corollaries load the functions that take `stages`.

load("rooted", "disperse")

about("mem-opt", "gather in n stages, then disperse (Theorem 3)", ids = "1..n")
memory(heading = CLOCKWISE, way = None)
exposes("heading")

# A stage lasts n rounds, and robot i leads stage i.
def gather(me, here):
    leader = (here.round - 1) // here.n + 1
    if (here.round - 1) % here.n == 0:
        me.way = None
    if me.id == leader:
        return go(CLOCKWISE, because = "it leads this stage")
    for way in (CLOCKWISE, COUNTERCLOCKWISE):
        if me.way == None and here.lowest(id = leader, heading = way):
            me.way = way
    if me.way == None:
        return stay(because = "it waits for this stage's leader")
    return go(me.way, because = "it keeps the heading that this stage's leader showed")

def phases_for(stages, n):
    gathering = [phase(f"stage {i + 1}", i * n + 1, gather) for i in range(stages)]
    return gathering + [phase("dispersion", stages * n + 1, disperse)]

def lemmas_for(stages, n):
    return [
        lemma("honest-stage-gathers", "a stage with an honest leader gathers all honest robots",
              pairs = lambda round, leader, other: leader.is_with(other) if round == leader.id * n else None,
              after = (n, stages * n)),
        lemma("stays-gathered", "after an honest leader's stage, the honest robots stay gathered",
              pairs = lambda round, leader, other: leader.is_with(other) if round > leader.id * n else None,
              after = (n, stages * n)),
    ]

def last_round(n):
    return n * n + n - 1

def phases(n):
    return phases_for(n, n)

def lemmas(n):
    return lemmas_for(n, n)
