# A stage for every possible ID. One whose ID does not exist passes idle.

load("mem-opt", "lemmas_for", "phases_for")

about("mem-opt-id-bound", "mem-opt with U stages, for IDs in 1..U (Corollary 2)", ids = "1..U")

def last_round(n, U):
    return U * n + n - 1

def phases(n, U):
    return phases_for(U, n)

def lemmas(n, U):
    return lemmas_for(U, n)
