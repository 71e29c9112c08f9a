# Dispersion in 11n+3 rounds for every n >= 3f+2. It is not in the paper; proofs/guarded.md proves it.

load("rooted", "disperse")

about("guarded", "merge, hunt robot 1, rally there and disperse, for n >= 3f+2 (not in the paper)", ids = "1..n")
memory(team = None, member = False)
exposes("member")

STAGES = 5

# Each pass gives each of nine teams a role: guard, front or back. Some pass gives any three teams all three.
PASSES = ["GFBGFBGFB", "GFBFBGBGF", "GFBBGFFBG", "GGGFFFBBB"]

def threshold(f):
    return 2 * f + 3 + 2 * ((2 * f - 1) // 7) + 2 * (f // STAGES)

def claimed_f(n):
    return len([f for f in range(1, n) if threshold(f) <= n])

def last_round(n):
    return 11 * n + 3

def phases(n, f):
    return phases_for(n, f, STAGES)

def phases_for(n, f, stages):
    size = f // stages + 1
    merging = [phase(f"stage {i + 1}", i * n + 1, merge(i * size, min((i + 1) * size, f + 1))) for i in range(stages)]
    starts = [stages * n + i * (n + 1) + 1 for i in range(5)]
    hunting = [phase(f"pass {i + 1}", starts[i], hunt(PASSES[i], starts[i])) for i in range(4)]
    return merging + hunting + ending(n, f + 1, starts[4])

def ending(n, quorum, start):
    return [phase("rally", start, rally(quorum, start + n - 1)), phase("dispersion", start + n, disperse)]

# The leaders of a stage walk the ring, and every other robot follows the lowest of them on its node.
def merge(above, up_to):
    def step(me, here):
        if up_to <= above:
            return stay(because = "this stage has no leader")
        if above < me.id and me.id <= up_to:
            return go(CLOCKWISE, because = "it leads this stage")
        leader = here.lowest(above = above, up_to = up_to)
        if leader == None:
            return stay(because = "it waits for a leader")
        return follow(leader, because = "it follows the lowest leader here")

    return step

def hunt(roles, start):
    def step(me, here):
        if me.id == 1:
            me.member = True
            return stay(because = "robot 1 stays")
        if here.find(1):
            me.member, me.team = True, None
            return follow(1, because = "it follows robot 1")
        if me.member:
            return stay(because = "it has lost robot 1")
        return patrol(me, here, roles, start)

    return step

# Two thirds of a group go round the ring one node apart, and drive robot 1 towards the third that guards its node.
def patrol(me, here, roles, start):
    if me.team == None:
        me.reset_sense()
        me.team = here.rank() % len(roles)
    if roles[me.team] == "G":
        return stay(because = "it guards its group's node")
    if roles[me.team] == "F" and here.round == start + here.n:
        return stay(because = "it is back on its group's node")
    if roles[me.team] == "B" and here.round == start:
        return stay(because = "it lets the front go first")
    return go(CLOCKWISE, because = "it hunts robot 1")

# Members stay, and the others walk until they find more members than there are Byzantine robots.
def rally(quorum, last):
    def step(me, here):
        has_arrived = me.member or here.count(member = True) >= quorum
        me.member = has_arrived and here.round < last  # it shows that only until the dispersion
        if has_arrived:
            return stay(because = "members stay")
        return go(CLOCKWISE, because = "it looks for a quorum of members")

    return step

def lemmas(n, f):
    return [
        lemma("groups", "after round 5n the honest robots are on at most floor(f/5)+1 nodes",
              everyone = lambda round, robots: robots.occupied_nodes, at_most = f // STAGES + 1, after = 5 * n),
        lemma("members", "after round 9n+4 at least f+1 honest robots are members",
              everyone = lambda round, robots: robots.count(lambda robot: robot.memory.member),
              at_least = f + 1, after = 9 * n + 4),
        lemma("gathered", "all honest robots are gathered after round 10n+4",
              pairs = lambda round, a, b: a.is_with(b), after = 10 * n + 4),
    ]
