# Opt-Ring-Dispersion (Section 3 of the paper).

load("rooted", "disperse")

about("opt", "gather around robot 1 in 3n+1 rounds, then disperse (Theorem 2)", ids = "1..n")
memory(leader = None, part = None, member = False, way = None)
exposes("member")

option("sweep-sense", ["own", "reset"], "whether members reset their sense in round 2n+2")
option("quorum", ["total", "per-port"], "a quorum is a+b >= f+1, or max(a, b) >= f+1")
option("tie", ["adversary", "wait"], "with a quorum and a = b: go either way, or keep waiting")
option("small-groups", ["stay", "follow"], "whether a group under four follows a passing robot 1")

def claimed_f(n):
    return max(0, (n - 4) // 17)

def last_round(n):
    return 4 * n + 1

def phases(n):
    return [
        phase("sub-phase 1", 1, sub_phase_1),
        phase("sub-phase 2", n + 1, sub_phase_2),
        phase("sub-phase 3", 2 * n + 2, sub_phase_3),
        phase("dispersion", 3 * n + 2, disperse),
    ]

# Leaders walk the ring, and every other robot follows the first that it meets.
def sub_phase_1(me, here):
    if me.id <= here.f + 1:
        return go(CLOCKWISE, because = "it is a leader")
    if me.leader == None:
        me.leader = here.pick(up_to = here.f + 1)
    if me.leader == None:
        return stay(because = "it waits for a leader")
    return follow(me.leader, because = "it follows its leader")

# The way that each subgroup searches, and the rounds that it waits first.
SUBGROUPS = {"LL": (CLOCKWISE, 1), "LU": (CLOCKWISE, 0), "UL": (COUNTERCLOCKWISE, 1), "UU": (COUNTERCLOCKWISE, 0)}

def subgroup(size, rank):
    lower = size // 2
    if rank < lower:
        return "LL" if rank < lower // 2 else "LU"
    return "UL" if rank < lower + (size - lower) // 2 else "UU"

# Each group of four or more splits, and searches for robot 1 both ways.
def sub_phase_2(me, here):
    if here.round == here.n + 1:
        me.reset_sense()
    if me.id == 1:
        return stay(because = "robot 1 stays")
    if (me.part != "small" or chosen("small-groups", "follow")) and here.find(1):
        me.part = "with 1"
        return follow(1, because = "it follows robot 1")
    if here.round == here.n + 1:
        size = here.count()
        me.part = "small" if size < 4 else subgroup(size, here.rank())
    if me.part not in SUBGROUPS:
        return stay(because = "its group has fewer than four robots")
    way, delay = SUBGROUPS[me.part]
    if here.round - delay > here.n and here.round - delay <= 2 * here.n:
        return go(way, because = "it searches for robot 1")
    return stay(because = "its subgroup rests in this round")

def way_of_quorum(here):
    a = here.count(member = True, arrived = CLOCKWISE)
    b = here.count(member = True, arrived = COUNTERCLOCKWISE)
    if (a + b if chosen("quorum", "total") else max(a, b)) < here.f + 1:
        return None
    if a != b:
        return CLOCKWISE if a > b else COUNTERCLOCKWISE
    return here.pick_way() if chosen("tie", "adversary") else None

# The robots with robot 1 sweep the ring, and the others join a quorum of them.
def sub_phase_3(me, here):
    if here.round == 2 * here.n + 2 and here.find(1):
        me.member = True
        if chosen("sweep-sense", "reset"):
            me.reset_sense()
    if me.member:
        me.member = here.round < 3 * here.n + 1  # it shows that only during the sweep
        return go(CLOCKWISE, because = "members sweep the ring")
    if me.way == None:
        me.way = way_of_quorum(here)
    if me.way == None:
        return stay(because = "it waits for a quorum of members")
    return go(me.way, because = "it goes the way that most of the quorum went")

def with_robot_1(round, robots):
    return robots.count(lambda robot: robots.is_with(robot, 1))

# The paper counts Byzantine robots here "if they act according to the algorithm". One that does is
# an honest robot, so the premise is that none but robot 1 deviates.
def with_robot_1_if_all_obey(round, robots):
    return with_robot_1(round, robots) if robots.byzantine_count == int(robots.is_byzantine(1)) else None

# A subgroup that never finds robot 1 walks the whole ring and is back on its group's node. So a group
# has missed robot 1 if all four subgroups stand there, and robot 1 does not.
def no_group_missed_robot_1(round, robots):
    def has_missed(robot):
        for part in SUBGROUPS:
            if robots.count(lambda other: other.is_with(robot) and other.memory.part == part) == 0:
                return False
        return not robots.is_with(robot, 1)

    return robots.count(has_missed) == 0 if robots.count(lambda robot: robot.memory.part in SUBGROUPS) else None

# The steps in the paper's proof of Theorem 2.
def lemmas(n, f):
    return [
        lemma("groups", "after round n the honest robots form at most f+1 groups",
              everyone = lambda round, robots: robots.occupied_nodes, at_most = f + 1, after = n),
        lemma("idle", "at most 3f honest robots are idle in sub-phase 2",
              everyone = lambda round, robots: robots.count(lambda robot: robot.memory.part == "small"),
              at_most = 3 * f, after = n + 1),
        lemma("subgroup-meets-robot-1", "a subgroup of every group of four or more meets robot 1",
              everyone = no_group_missed_robot_1, after = 2 * n + 1),
        lemma("meet-robot-1", "if all but robot 1 obey, at least (n-9f)/4 of them end sub-phase 2 with it",
              everyone = with_robot_1_if_all_obey, at_least = (n - 9 * f) / 4, after = 2 * n + 1),
        lemma("honest-meet-robot-1", "at least (n-13f)/4 honest robots end sub-phase 2 with robot 1",
              everyone = with_robot_1, at_least = (n - 13 * f) / 4, after = 2 * n + 1),
        lemma("members", "at least f+1 honest robots are members",
              everyone = with_robot_1, at_least = f + 1, after = 2 * n + 1),
        lemma("gathered", "all honest robots are gathered after round 3n+1",
              pairs = lambda round, a, b: a.is_with(b), after = 3 * n + 1),
    ]
