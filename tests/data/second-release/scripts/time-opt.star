# Time-Opt-Ring-Dispersion (Section 4.2 of the paper).

about("time-opt", "walk to a node that no trusted robot claims, in n rounds (Theorem 4)")
memory(settled = False, wrote_entry = False)  # the paper's A[0], and whether A's latest entry is non-empty
exposes("settled")
exposes_list("suspects")  # the paper's M, the union of A[1..]

def last_round(n):
    return n

# Every ID that these steps test is on the node, so "in B" is the same as "in M".
def step(me, here):
    if me.settled:
        return stay(terminate = here.round == here.n, because = "it stays visible until round n")

    # Step 1. `claimants` is the union of G' and S throughout.
    claimants = here.all(settled = True)
    taken = not me.has_listed(claimants)

    # Step 2. Checks (a) and (b) together: s joins S if it suspects all of G' and all of S.
    s, lower_claimants = None, ids()
    for _ in range(here.k + 1):
        s = here.lowest(settled = False, suspects = claimants, above = s)
        if s == None:
            break
        claimants |= ids(s)
        if s < me.id:
            lower_claimants |= ids(s)

    # Step 3. Nobody reads a settled robot's M, so it is dropped.
    if not taken and me.has_listed(lower_claimants):
        me.settled, me.wrote_entry = True, False
        me.clear_list()
        return settle(terminate = here.round == here.n, because = "no robot that it trusts claims this node")

    # Step 4.
    me.wrote_entry = not me.has_listed(claimants)
    me.add_to_list(claimants)
    if taken:
        return go(CLOCKWISE, because = "a robot that it trusts is settled here")
    return go(CLOCKWISE, because = "a lower ID that it trusts settles here")

def phases():
    return [phase("dispersion", 1)]

def describe(me):
    return "settled" if me.settled else "walking"

def lemmas(n):
    return [
        lemma("blacklist-is-byzantine", "no honest robot meets an honest robot that it has recorded",
              pairs = lambda round, r, s: not r.is_with(s) if s.id in r.list else None, after = (0, n - 1)),
        lemma("records-a-new-id", "a robot that does not settle records an ID that it still trusted",
              each = lambda round, r: None if r.settled else r.memory.wrote_entry, after = (1, n)),
    ]
