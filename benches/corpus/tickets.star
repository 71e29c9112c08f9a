# For any f, from a gathered start. A robot's rank is its ticket, so no two honest robots drive at once. A driver passes a node
# if a robot there claims to be parked and has not claimed so before. An honest robot parks on one node, so its claim is always new.
# Each node passed adds an ID to the driver's set, which holds at most n-1.

about("tickets", "park in ticket order, and believe each robot once", start = "gathered")
memory(ticket = 0, parked = False, believed = ids())
exposes("parked")

def last_round(n):
    return n * n

def step(me, here):
    if here.round == 1:
        me.ticket = here.rank()
    if me.parked or here.round <= me.ticket * here.n:
        return stay(settle = me.parked, terminate = here.round == last_round(here.n))
    claims = here.all(parked = True)
    if claims & me.believed == claims:
        me.parked, me.believed = True, ids()
        return settle(terminate = here.round == last_round(here.n))
    me.believed |= claims
    return go(CLOCKWISE, because = "it believes a new claim")
