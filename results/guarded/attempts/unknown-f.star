# No robot is told f. Each assumes the most that `guarded` tolerates on its ring.

load("guarded", "STAGES", "claimed_f", "phases_for")

about("guarded-unknown-f", "guarded, for robots that do not know f", ids = "1..n")
variant_of("guarded")

def phases(n):
    return phases_for(n, claimed_f(n), STAGES)

def lemmas():
    return []
