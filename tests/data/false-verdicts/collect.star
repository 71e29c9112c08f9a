# opt's lemma `idle`, written by first collecting each robot's part.
about("collect", "opt, with a lemma that collects a field of every robot")
variant_of("opt")

def idle_by_list(round, robots):
    parts = []
    robots.count(lambda robot: parts.append(robot.memory.part))
    return len([part for part in parts if part == "small"])

def idle_by_count(round, robots):
    return robots.count(lambda robot: robot.memory.part == "small")

def lemmas(n, f):
    return [
        lemma("by-list", everyone = idle_by_list, at_most = 3 * f - 1, after = n + 1),
        lemma("by-count", everyone = idle_by_count, at_most = 3 * f - 1, after = n + 1),
    ]
