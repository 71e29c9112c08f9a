# Only the order of IDs is known, so no robot is a leader by its number. The lowest on each node leads.

load("ids-up-to-u.star", "after_merge", "claimed_f")

about("guarded-any-ids", "guarded, for IDs of which only the order is known", ids = "ordered")

def merge(me, here):
    if here.rank() == 0:
        return go(CLOCKWISE, because = "it is the lowest here")
    return follow(here.lowest(), because = "it follows the lowest here")

def last_round(n):
    return 11 * n + 7

def phases(n, f):
    return [phase("merge", 1, merge)] + after_merge(n, f, n + 1, lambda here: here.lowest())
