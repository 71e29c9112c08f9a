# For f = 0. The guests on a node without a host elect their median ID as its host, and the rest move on. A guest leaves a
# different permanent host behind at every hop, so it makes at most k-1 hops.

about("median", "the median guest becomes the host")
memory(role = "guest", hops = 0)
exposes(role = ["guest", "host"])

def claimed_f(n):
    return 0

def last_round(n):
    return n

def median(group):
    line = sorted(group)
    return line[len(line) // 2]

def step(me, here):
    if me.role == "guest":
        if "host" in here.values("role") or median(here.all(role = "guest")) != me.id:
            me.hops += 1
            if me.hops >= here.k:
                fail("passed more hosts than there are robots")
            return go(COUNTERCLOCKWISE, because = "the node has another host")
        me.role = "host"
    return stay(settle = True, terminate = here.round >= here.n)
