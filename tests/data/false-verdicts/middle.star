# The lemma looks at the robot that it visits second, so the order of its visits matters.
about("middle", "a lemma that depends on the order of robots", ids = "1..n", start = "gathered")
memory(unread = 0, mark = 0)

def step(me, here):
    me.mark = [1, 3, 2][me.id - 1]
    me.unread = me.id
    return stay()

def last_round(n):
    return 1

def middle(round, robots):
    marks = []
    robots.count(lambda robot: marks.append(robot.memory.mark))
    return marks[1] == 2

def lemmas(n):
    return [lemma("middle", everyone = middle, after = 1)]
