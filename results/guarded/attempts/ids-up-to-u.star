# IDs lie in 1..U, so there may be no robot 1. Four passes find out the lowest ID, and four more hunt that robot.

load("guarded", "PASSES", "merge", "patrol")
load("rooted", "disperse")

about("guarded-ids-up-to-u", "guarded, for IDs in 1..U", ids = "1..U")
memory(prey = None)

# A fixed share of n, so that the stages take O(U) rounds.
def leaders_per_stage(n):
    return n // 50 + 1

# One of the IDs 1..U-n+f+1 is an honest robot's.
def stages(n, f, U):
    return (U - n + f) // leaders_per_stage(n) + 1

# The most robots that two teams of each group can hold.
def two_teams(n):
    return 2 * ((n - 1 + 8 * leaders_per_stage(n)) // 9)

# Two teams may miss the lowest robot in each four passes, and those who miss it first may be members elsewhere.
def claimed_f(n):
    return max(0, (n - 1 - 3 * two_teams(n)) // 2)

def last_round(n, f, U):
    return stages(n, f, U) * n + 10 * n + 7

def search(roles, start, lowest_here, is_hunt):
    def step(me, here):
        lowest = lowest_here(here)
        if lowest != None and (me.prey == None or lowest < me.prey):
            me.prey = lowest
        if is_hunt and lowest != None and lowest == me.prey:
            me.member, me.team = True, None
            return follow(lowest, because = "it follows the lowest robot that it has seen")
        return patrol(me, here, roles, start)

    return step

# A member may be with the wrong robot, so it too needs a quorum to stay.
def rally(quorum):
    def step(me, here):
        me.member = here.count(member = True) >= quorum
        return stay(because = "a quorum is here") if me.member else go(CLOCKWISE, because = "it looks for a quorum")

    return step

def after_merge(n, f, start, lowest_here):
    starts = [start + i * (n + 1) for i in range(9)]
    passes = [phase(f"pass {i + 1}", starts[i], search(PASSES[i % 4], starts[i], lowest_here, i > 3)) for i in range(8)]
    return passes + [phase("rally", starts[8], rally(f + two_teams(n) + 1)), phase("dispersion", starts[8] + n, disperse)]

def phases(n, f, U):
    size, count = leaders_per_stage(n), stages(n, f, U)
    merging = [phase(f"stage {i + 1}", i * n + 1, merge(i * size, (i + 1) * size)) for i in range(count)]
    return merging + after_merge(n, f, count * n + 1, lambda here: here.lowest(up_to = U - n + 1))
