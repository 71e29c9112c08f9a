# For f = 0. The highest odd and the highest even ID each walk a lap and collect the robots of their parity, which leaves at most
# two groups. The odd group waits and the even group walks until all k robots are on one node, from which robot i takes i-1 steps
# by the lower port.

about("odd-even", "gather by parity, unite, and spread", ids = "1..n")
memory(walked = 0)

def claimed_f(n):
    return 0

def last_round(n):
    return 3 * n - 1

def shepherd(i, k):
    return max([j for j in range(1, k + 1) if j % 2 == i % 2])

def step(me, here):
    n, t = here.n, here.round
    boss = shepherd(me.id, here.k)
    if t < 2 * n:
        if t > n and (me.id % 2 == 1 or len(here.all()) == here.k):
            return stay(because = "waits for the others")
        return go(CLOCKWISE) if me.id == boss else follow(boss)
    if t == 2 * n:
        me.reset_sense()
    if me.walked + 1 == me.id:
        return settle(terminate = True)
    me.walked += 1
    return go(CLOCKWISE)
