# With one stage the merge leaves up to f+1 groups, so a search meets several groups at a small f.

load("guarded", "phases_for")

about("guarded-one-stage", "guarded with one stage of merging", ids = "1..n")
variant_of("guarded")

def claimed_f(n):
    return len([f for f in range(1, n) if 4 * f + 3 + 2 * ((2 * f - 1) // 7) <= n])

def last_round(n):
    return 7 * n + 3

def phases(n, f):
    return phases_for(n, f, 1)

def lemmas():
    return []
