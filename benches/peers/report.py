"""Compares results and lays them out."""

from dataclasses import asdict, dataclass

from checkers import HOLDS, INCOMPLETE, VIOLATED, Result
from instances import Instance

COLUMNS = {
    "instance": "---",
    "checker": "---",
    "verdict": "---",
    "timed to": "---",
    "seconds": "---:",
    "peak MiB": "---:",
    "states": "---:",
    "time ratio": "---:",
    "memory ratio": "---:",
}
TIMED_TO = {HOLDS: "full sweep", VIOLATED: "first violation", INCOMPLETE: "limit"}


@dataclass(frozen=True)
class Ratios:
    """A peer's cost divided by ringcheck's."""

    time: float
    memory: float
    is_lower_bound: bool


@dataclass(frozen=True)
class Comparison:
    instance: Instance
    ringcheck: Result
    peers: list[Result]

    def problem(self) -> str | None:
        if self.ringcheck.verdict == INCOMPLETE:
            return "ringcheck did not finish"
        # Search order decides which violation comes first, so the properties may differ.
        dissent = [
            f"{peer.checker} says {peer.verdict}"
            for peer in self.peers
            if peer.verdict not in (self.ringcheck.verdict, INCOMPLETE)
        ]
        if dissent:
            return f"ringcheck says {self.ringcheck.verdict}, but {' and '.join(dissent)}"
        return None

    def ratios(self, peer: Result) -> Ratios | None:
        if self.problem():
            return None
        return Ratios(
            time=peer.seconds / self.ringcheck.seconds,
            memory=peer.peak_bytes / self.ringcheck.peak_bytes,
            is_lower_bound=peer.verdict == INCOMPLETE,
        )

    def as_json(self) -> dict[str, object]:
        peers = []
        for peer in self.peers:
            ratios = self.ratios(peer)
            peers.append(asdict(peer) | {"ratios": asdict(ratios) if ratios else None})
        return {
            "instance": {"name": self.instance.name} | asdict(self.instance),
            "problem": self.problem(),
            "ringcheck": asdict(self.ringcheck),
            "peers": peers,
        }


def cells(instance: Instance, result: Result, ratios: Ratios | None) -> list[str]:
    row = [
        instance.name,
        result.checker,
        f"{result.verdict} ({result.detail})" if result.detail else result.verdict,
        TIMED_TO[result.verdict],
        f"{result.seconds:.3f}",
        f"{result.peak_bytes / 2**20:,.1f}",
        "" if result.states is None else f"{result.states:,}",
    ]
    if ratios is None:
        return [*row, "", ""]
    bound = "≥ " if ratios.is_lower_bound else ""
    return [*row, f"{bound}{ratios.time:,.1f}×", f"{bound}{ratios.memory:,.1f}×"]


def markdown_table(comparisons: list[Comparison]) -> str:
    rows = [list(COLUMNS), list(COLUMNS.values())]
    for comparison in comparisons:
        rows.append(cells(comparison.instance, comparison.ringcheck, None))
        rows += [cells(comparison.instance, p, comparison.ratios(p)) for p in comparison.peers]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)
