# One of the robots 1..f+1 is honest, so f+1 stages are enough.

load("mem-opt", "lemmas_for", "phases_for")

about("mem-opt-known-f", "mem-opt with f+1 stages (Corollary 1)", ids = "1..n")

def last_round(n, f):
    return (f + 1) * n + n - 1

def phases(n, f):
    return phases_for(f + 1, n)

def lemmas(n, f):
    return lemmas_for(f + 1, n)
