# A robot lists all that it meets. It never terminates if it meets a stranger after it has had company twice.
about("lists", "a ghost that is listed twice counts once")
exposes_list("met")
memory(meetings = 0)

def step(me, here):
    everyone = here.all()
    if here.round == 3:
        return stay(terminate = me.meetings < 2 or me.has_listed(everyone))
    if everyone != ids(me.id):
        me.meetings += 1
    me.add_to_list(everyone)
    return stay()

def last_round(n):
    return 3
