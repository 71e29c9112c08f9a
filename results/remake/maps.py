"""The verdicts of `opt` over n, for each reading and f."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

from runs import Line, Runs

# The options that differ from the text.
Reading = tuple[tuple[str, str], ...]

# The first value of each is the text as written.
OPTIONS = {
    "sweep-sense": ("own", "reset"),
    "quorum": ("total", "per-port"),
    "tie": ("adversary", "wait"),
    "small-groups": ("stay", "follow"),
}
AS_WRITTEN: Reading = ()
RESET: Reading = (("sweep-sense", "reset"),)
PER_PORT: Reading = (("quorum", "per-port"),)
MAIN_READINGS = (AS_WRITTEN, PER_PORT, RESET)
# Every ring up to this one is searched for f = 1 and f = 2.
LARGEST_N = 38
# For larger f, the first and last n of each search.
SPANS: dict[tuple[Reading, int], list[tuple[int, int]]] = {
    (RESET, 3): [(4, 55)],
    (PER_PORT, 3): [(4, 38), (39, 42), (55, 55)],
    (AS_WRITTEN, 3): [(4, 38), (55, 55)],
    (RESET, 4): [(41, 42), (72, 72)],
}


def all_readings() -> Iterator[Reading]:
    for values in itertools.product(*OPTIONS.values()):
        yield tuple((name, value) for name, value in zip(OPTIONS, values) if value != OPTIONS[name][0])


def name_of(reading: Reading) -> str:
    return " ".join(f"{name}={value}" for name, value in reading) or "as written"


@dataclass
class Map:
    """The verdicts for one reading and f, by rising n."""

    reading: Reading
    f: int
    claimed_from: int
    reports: list[Line]

    def sizes(self, verdict: str) -> list[int]:
        return [report["n"] for report in self.reports if report["verdict"] == verdict]

    def report(self, n: int) -> Line:
        return next(report for report in self.reports if report["n"] == n)

    def largest_failure(self) -> Line:
        return self.report(self.sizes("violated")[-1])


def search_all(runs: Runs) -> list[Map]:
    spans = {(reading, 1): [(3, LARGEST_N)] for reading in all_readings()}
    spans |= {(reading, 2): [(3, LARGEST_N)] for reading in MAIN_READINGS}
    return [_search(runs, reading, f, ends) for (reading, f), ends in (spans | SPANS).items()]


def _search(runs: Runs, reading: Reading, f: int, spans: list[tuple[int, int]]) -> Map:
    settings = [word for name, value in reading for word in ("--set", f"{name}={value}")]
    outputs = []
    for first, last in spans:
        # These all fail, and on small rings the guided search finds a run sooner.
        search = "both" if reading == AS_WRITTEN and f >= 3 and last <= LARGEST_N else "exhaustive"
        command = ["threshold", "opt", "-f", f, "--search", search, *settings, "--min-n", first, "--max-n", last]
        outputs.append(runs.lines(command))
    return Map(reading, f, outputs[0][-1]["claimed_from"], [report for lines in outputs for report in lines[:-1]])
