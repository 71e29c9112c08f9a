# A robot never terminates if it has company, and all of that company shows a flag. Only a liar shows one.
about("sets", "two sets of ghosts may be the same")
memory(flag = False)
exposes("flag")
exposes_list("unused")

def step(me, here):
    flagged = here.all(flag = True)
    return stay(terminate = not (flagged and flagged | ids(me.id) == here.all()))

def last_round(n):
    return 1
