# Gathering behind a trusted robot: `check examples/gather.star -n 8 --trusted 1`.
# Without `--trusted 1`, a Byzantine robot 1 simply stays at home.

about("gather", "robot 1 walks round the ring, and all whom it meets follow it", ids = "1..n", goal = "gathering")

def step(me, here):
    is_last = here.round == here.n - 1
    if me.id == 1:
        return go(CLOCKWISE, terminate = is_last, because = "it collects the others")
    # Following a robot that is not here is staying.
    return follow(1, terminate = is_last)

def last_round(n):
    return n - 1
