# Robots wait for three rounds and terminate, unless a trap springs. Each trap needs another start or trick of the adversary.
about("traps", "a robot in a trap never terminates", ids = "1..n")
option(
    "trap",
    ["flag", "flag-then-none", "heading", "arrival", "visit", "top-rank", "crowd", "alone", "port", "pick", "way", "top-id", "old-field", "turned", "led-away"],
    "what springs it",
)
memory(flag = False, way = None, was = False, trapped = False)
exposes("flag", "way")

def springs(me, here):
    if chosen("trap", "flag"):
        return here.count(flag = True) > 0
    if chosen("trap", "flag-then-none"):
        springs = me.was and here.count(flag = True) == 0
        me.was = here.count(flag = True) == here.f
        return springs
    if chosen("trap", "heading"):
        return here.count(way = COUNTERCLOCKWISE) > 0
    if chosen("trap", "arrival"):
        return here.count(arrived = COUNTERCLOCKWISE) > 0
    if chosen("trap", "visit"):
        springs = here.round > 1 and not me.was and here.find(1) != None
        me.was = here.find(1) != None
        return springs
    if chosen("trap", "top-rank"):
        return here.rank() == here.n - 1
    if chosen("trap", "crowd"):
        return here.count() == here.n
    if chosen("trap", "alone"):
        return here.count() == 1
    if chosen("trap", "port"):
        return here.lower_port() == COUNTERCLOCKWISE
    if chosen("trap", "pick"):
        return here.pick() != here.lowest()
    if chosen("trap", "way"):
        return here.pick_way() == COUNTERCLOCKWISE
    if chosen("trap", "top-id"):
        return me.id == here.n
    if chosen("trap", "old-field"):
        if here.round == 1:
            me.was = here.rank() == 1
        return here.round == 3 and me.was
    if chosen("trap", "turned"):
        return here.count(arrived = CLOCKWISE) > 0 and here.count(arrived = COUNTERCLOCKWISE) > 0
    return here.count(id = me.id, arrived = CLOCKWISE) > 0

def step(me, here):
    if springs(me, here):
        me.trapped = True
    if here.round == 3:
        return stay(terminate = not me.trapped)
    if chosen("trap", "led-away"):
        return follow(1)
    return go(CLOCKWISE) if chosen("trap", "port") or chosen("trap", "turned") else stay()

def last_round(n):
    return 3
