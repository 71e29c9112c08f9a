# For f = 0. Robots knock in odd rounds and walk in even ones, each in a direction that the adversary chose for it.
# After a knock every occupied node has a host, who never leaves. A guest can be turned away by only n-1 hosts.

about("knock", "knock, and walk on if a host answers", ids = "1..n")
memory(role = "new", host = False, way = CLOCKWISE)
exposes("host")

def claimed_f(n):
    return 0

def last_round(n):
    return 2 * n

def knock(me, here):
    if me.role == "new":
        me.role, me.way = "guest", here.pick_way()
    if here.lowest(host = True) == None and here.count(up_to = me.id) == 1:
        me.role, me.host = "host", True
    return stay()

def step(me, here):
    if me.role == "host":
        return stay(settle = True, terminate = here.round == 2 * here.n)
    return knock(me, here) if here.round % 2 == 1 else go(me.way, because = "a host answered")
