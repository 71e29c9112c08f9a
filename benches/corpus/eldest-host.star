# For f = 0, with IDs that are only compared. The lowest robot of each node stays as its host, and the others walk a lap and all
# name the lowest host. They return to it and share its coordinates (its node and lower port), in which the j-th of them takes the
# j-th node without a host.

about("eldest-host", "spare robots count vacancies from the lowest host")
memory(host = False, eldest = None, skip = None)
exposes("host")

def claimed_f(n):
    return 0

def last_round(n):
    return 3 * n + 1

def step(me, here):
    n, t = here.n, here.round
    if t == 1:
        me.host = all([me.id <= other for other in here.all()])
        return stay()
    if me.host:
        return settle(terminate = t == last_round(n))
    hosts = here.all(host = True)
    if t <= n + 1:
        for h in hosts:
            if me.eldest == None or h < me.eldest:
                me.eldest = h
        return go(CLOCKWISE, because = "reads the hosts' names")
    if t <= 2 * n:
        return stay() if me.eldest in hosts else go(CLOCKWISE)
    if t == 2 * n + 1:
        me.reset_sense()
        me.skip = len([r for r in here.all(host = False) if r < me.id])
    if len(hosts) == 0:
        if me.skip == 0:
            return settle(terminate = True)
        me.skip -= 1
    return go(CLOCKWISE)
