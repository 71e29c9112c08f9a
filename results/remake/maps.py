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
# For larger f, the n to search. Each list has the first n that the paper claims.
SIZES: dict[tuple[Reading, int], str] = {
    (RESET, 3): "4..55",
    (PER_PORT, 3): "4..42,55",
    (AS_WRITTEN, 3): "4..38,55",
    (RESET, 4): "41,42,72",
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
    reports: list[Line]

    @property
    def claimed_from(self) -> int:
        return next(report["n"] for report in self.reports if report["claimed"] == "true")

    def sizes(self, verdict: str) -> list[int]:
        return [report["n"] for report in self.reports if report["verdict"] == verdict]

    def report(self, n: int) -> Line:
        return next(report for report in self.reports if report["n"] == n)

    def largest_failure(self) -> Line:
        return self.report(self.sizes("violated")[-1])


def search_all(runs: Runs) -> list[Map]:
    def search(reading: Reading, f: int, sizes: str) -> Map:
        settings = [f"--set={name}={value}" for name, value in reading]
        return Map(reading, f, runs.grid("opt", "-n", sizes, "-f", f, *settings))

    small = [(reading, 1) for reading in all_readings()] + [(reading, 2) for reading in MAIN_READINGS]
    grids = dict.fromkeys(small, f"3..{LARGEST_N}") | SIZES
    return [search(reading, f, sizes) for (reading, f), sizes in grids.items()]
