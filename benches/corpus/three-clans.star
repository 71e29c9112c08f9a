# For f = 0. Chiefs 1, 2 and 3 walk a lap, and every other robot joins any chief that it meets, so among any four robots two are
# together. Each clan then walks until it sees a robot showing that it is camped with chief 1, and the united group spreads from
# the highest ID down.

about("three-clans", "three clans find one camp", ids = "1..n")
memory(chief = None, camped = False, plan = None)
exposes("camped")

CHIEFS = (1, 2, 3)

def claimed_f(n):
    return 0

def last_round(n):
    return 3 * n

def recruit(me, here):
    if me.id in CHIEFS:
        return go(CLOCKWISE)
    if me.chief == None and any([c in here.all() for c in CHIEFS]):
        me.chief = here.pick(up_to = max(CHIEFS))
    if me.chief != None:
        return follow(me.chief)
    return stay()

def search(me, here):
    if here.round == here.n + 1:
        me.reset_sense()
        me.camped = min(here.all()) == 1
        return stay()
    me.camped = here.count(camped = True) >= 1
    return stay() if me.camped else go(CLOCKWISE)

def scatter(me, here):
    if me.plan == None:
        me.plan = (here.lower_port(), sum([1 for r in here.all() if r > me.id]))
    way, distance = me.plan
    if distance == 0:
        return settle(terminate = True)
    me.plan = (way, distance - 1)
    return go(way)

def phases(n):
    return [phase("recruit", 1, recruit), phase("search", n + 1, search), phase("scatter", 2 * n + 1, scatter)]
