# For f = 2. Going up the IDs, a robot claims a node if its ledger already holds all earlier claimants, who must then be liars;
# otherwise it records them and walks on. An honest claimant never moves again, so it is new to whoever meets it, and each move
# adds a new ID to a ledger that can hold only n-1.

about("ledger", "ignore claimants that were met before")
memory(parked = False)
exposes("parked")
exposes_list("ledger")

def claimed_f(n):
    return 2

def last_round(n):
    return n

def step(me, here):
    if not me.parked:
        claimants = here.all(parked = True)
        for r in here.all(parked = False):
            if r < me.id and r in here.all(ledger = claimants):
                claimants = claimants | ids(r)
        if not me.has_listed(claimants):
            me.add_to_list(claimants)
            return go(CLOCKWISE, because = "a stranger claims this node")
        me.parked = True
    return settle(terminate = here.round == here.n)
