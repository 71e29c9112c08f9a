# A vote on a number: `check examples/vote.star -n 7 --equivocate`.
# Each robot proposes a distance, and all walk as far as more than f of them have proposed.
# That needs an honest majority. Otherwise the liars can win the vote for some readers, and lose it for others.

about("vote", "robots that start together vote on how far to walk", start = "gathered", goal = "gathering")
memory(offset = 0, moves_left = 0)

# A Byzantine robot may show any of these numbers.
exposes(offset = lambda n: range(n))

def propose(me, here):
    me.offset = here.count() % here.n
    return stay()

def tally(me, here):
    for offset in range(here.n):
        if here.count(offset = offset) > here.f:
            me.moves_left = offset
            break
    me.offset = 0
    return stay()

def walk(me, here):
    if me.moves_left == 0:
        return stay(terminate = True)
    me.moves_left -= 1
    return go(CLOCKWISE)

def phases():
    return [phase("proposal", 1, propose), phase("tally", 2, tally), phase("walk", 3, walk)]

def last_round(n):
    return n + 2

def claimed_f(n):
    return (n - 1) // 2
