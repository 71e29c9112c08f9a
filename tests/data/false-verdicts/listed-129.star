# Nothing is ever listed, so has_listed(129) is False.
about("listed-129", "robot i settles after i-1 moves; robot 2 stops early on one port labelling", ids = "1..n", start = "gathered")
memory(lucky = True)
exposes_list("seen")

def step(me, here):
    if here.round <= here.n:
        if me.id == 2 and me.lucky:
            me.lucky = here.lower_port() == (CLOCKWISE if here.round % 3 == 1 else COUNTERCLOCKWISE)
        return go(CLOCKWISE)
    if me.id == here.round - here.n or me.id == 2 and me.lucky and not me.has_listed(129):
        return settle(terminate = True)
    return go(CLOCKWISE)

def last_round(n):
    return 2 * n
