# No robot follows. As in mem-opt, it reads a heading and goes that way. Robot 1 should stay in the hunt, so a
# member stays where it found robot 1.

load("guarded", "PASSES", "STAGES", "ending", "patrol")

about("guarded-no-follow", "guarded, with headings in place of following", ids = "1..n")
variant_of("guarded")
memory(heading = CLOCKWISE, way = None)
exposes("heading")

def merge(above, up_to, start):
    def step(me, here):
        if here.round == start:
            me.way = None
        if above < me.id and me.id <= up_to:
            return go(CLOCKWISE, because = "it leads this stage")
        leader = here.lowest(above = above, up_to = up_to) if me.way == None and above < up_to else None
        for way in (CLOCKWISE, COUNTERCLOCKWISE):
            if leader != None and here.lowest(id = leader, heading = way):
                me.way = way
        if me.way == None:
            return stay(because = "it waits for a leader")
        return go(me.way, because = "it keeps the heading that a leader showed")

    return step

def hunt(roles, start):
    def step(me, here):
        if me.member or here.find(1):
            me.member = True
            return stay(because = "it stays where it found robot 1")
        return patrol(me, here, roles, start)

    return step

def phases(n, f):
    size = f // STAGES + 1
    merging = [
        phase(f"stage {i + 1}", i * n + 1, merge(i * size, min((i + 1) * size, f + 1), i * n + 1))
        for i in range(STAGES)
    ]
    starts = [STAGES * n + i * (n + 1) + 1 for i in range(5)]
    hunting = [phase(f"pass {i + 1}", starts[i], hunt(PASSES[i], starts[i])) for i in range(4)]
    return merging + hunting + ending(n, f + 1, starts[4])
