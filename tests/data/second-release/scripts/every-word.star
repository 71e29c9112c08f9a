# A user's script with every word of the second release. It must never need an edit.

load("rooted", "disperse")
load("walk.star", walk_rounds = "last_round")

about("every-word", "ask everything, then disperse", ids = "1..n", start = "gathered")
memory(asking = False, heading = None, first = None, met = ids(), note = ("fresh", 0), is_right = True)
exposes("asking", "heading")
exposes_list("seen")
option("patience", ["enough", "none"], "whether robots walk before they settle")

def claimed_f(n):
    return 0

def last_round(n, f, k, U):
    return 2 + walk_rounds(n)

def built_ins_work():
    numbers = [abs(-3), int("1"), int(float(2))]
    return all([
        any([bool(1)]), dict(a = 1)["a"] == 1, list(enumerate(numbers))[1] == (1, 1), hasattr("", "upper"),
        getattr("a", "upper")() == "A", (max(numbers), min(numbers), sum(numbers), len(numbers)) == (3, 1, 6, 3),
        list(reversed(sorted(numbers))) == [3, 2, 1], tuple(range(2)) == (0, 1), repr("a") == '"a"',
        str(1) == "1", type(1) == "int", list(zip([1], [2])) == [(1, 2)], f"{numbers}" == "[3, 1, 2]",
    ])

def look_around(me, here):
    everyone = here.all()
    me.reset_sense()
    me.first, me.met, me.note = here.find(1), everyone - ids(me.id), ("asked", here.round)
    me.is_right = all([
        built_ins_work(), (here.k, here.U, here.f) == (here.n, here.n, 0), len(everyone) == here.k,
        [i for i in everyone] == list(range(1, here.k + 1)), me.id in everyone, me.id not in me.met,
        (me.met | ids(me.id)) & everyone == everyone, here.rank() + here.count(above = me.id) + 1 == here.k,
        here.lowest(up_to = 2, above = None) == 1, here.pick(id = me.id) == me.id, here.count(asking = True) == 0,
        not me.has_listed(everyone), here.lower_port() == CLOCKWISE,
    ])
    me.add_to_list(everyone)
    me.asking, me.heading = True, opposite(CLOCKWISE)
    return go(here.pick_way(), because = "it leads") if me.id == 1 else follow(me.first)

def compare_notes(me, here):
    everyone, ways = here.all(), (CLOCKWISE, COUNTERCLOCKWISE)
    me.is_right = me.is_right and all([
        me.has_listed(everyone), here.count(seen = everyone, asking = True) == here.k, me.note == ("asked", 1),
        here.k in [here.count(arrived = way) for way in ways], here.k in [here.count(heading = way) for way in ways],
    ])
    if not me.is_right:
        fail("an answer is wrong")
    me.clear_list()
    me.asking, me.heading, me.met = False, None, ids()
    if chosen("patience", "none"):
        return stay().and_settle().and_terminate()
    return stay(settle = False, terminate = False)

def phases(n, f, k, U):
    return [phase("asking", 1, look_around), phase("comparing", 2, compare_notes), phase("leaving", 3)]

def step(me, here):
    return disperse(me, here) if here.round <= here.n + 2 else settle(terminate = True)

def describe(me):
    return me.note[0]

def strays(round, robots):
    if robots.byzantine_count > 0 or robots.is_byzantine(1):
        return None
    return robots.count() - robots.count(lambda robot: robots.is_with(robot, 1)) + robots.occupied_nodes - 1

def apart(round, a, b):
    return (a.id < b.id) == (a.number < b.number) and not a.is_with(b) if a.terminated and b.settled and b.terminated else None

def lemmas(n, f, k, U):
    return [
        lemma("listed", "all are listed", each = lambda round, r: len(r.list) if r.memory.asking else None, at_least = k, after = 1),
        lemma("apart", "robots that have ended are apart", pairs = apart),
        lemma("strays", everyone = strays, at_most = 0, after = (0, 2)),
    ]
