"""What proofs/threshold.md and proofs/guarded.md say of each instance, to hold against what the searches found."""

import sys

from maps import Map, name_of
from runs import Line


def predictions(options: dict[str, str], n: int, f: int) -> list[tuple[str, str]]:
    """The verdict that each theorem which applies gives."""
    own, total, either_way = options["sweep-sense"] == "own", options["quorum"] == "total", options["tie"] == "adversary"
    per_port = own and not total and either_way and f >= 2
    cases = [
        ("A", "holds", not own and n >= 11 * f - 2),
        ("B", "violated", n == 11 * f - 3),
        ("C", "violated", own and total and f >= 2 and n >= max(7, f + 4)),
        ("D", "holds", per_port and n >= 15 * f - 3),
        ("D", "violated", per_port and n == 15 * f - 4),
        ("E", "holds", own and either_way and f == 1 and n >= 10),
    ]
    return [(theorem, verdict) for theorem, verdict, applies in cases if applies]


def count_agreements(maps: list[Map]) -> int:
    """How many verdicts fall under a theorem. It ends the program if one contradicts it."""
    covered = 0
    for each in maps:
        for report in each.reports:
            predicted = predictions(report["options"], report["n"], each.f)
            for theorem, verdict in predicted:
                if verdict != report["verdict"]:
                    instance = f"{name_of(each.reading)}, n = {report['n']}, f = {each.f}"
                    sys.exit(f"{instance}: the search says {report['verdict']}, against Theorem {theorem}")
            covered += bool(predicted)
    return covered


def compare_guarded(reports: list[Line]) -> None:
    """Ends the program if a verdict contradicts Theorem 1 or 2 of proofs/guarded.md."""
    for report in reports:
        n, f = report["n"], report["f"]
        threshold = 2 * f + 3 + 2 * ((2 * f - 1) // 7) + 2 * (f // 5)
        if n >= threshold - 1 and report["verdict"] != ("holds" if n >= threshold else "violated"):
            sys.exit(f"guarded, n = {n}, f = {f}: the search says {report['verdict']}, against proofs/guarded.md")
