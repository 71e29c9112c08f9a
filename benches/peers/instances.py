"""The questions that every checker is asked."""

import re
from dataclasses import dataclass

from measure import BenchmarkError

LARGEST_N = 15  # the Promela models keep a set in a short


@dataclass(frozen=True)
class Instance:
    algorithm: str
    n: int
    f: int
    sweep_reset: bool = False
    # round-bound always holds for opt, so checking it alone makes every checker
    # cover all runs instead of stopping at the first collision.
    round_bound_only: bool = False
    # A deliberately faulty variant, which only the peers' models have.
    broken: bool = False

    @property
    def name(self) -> str:
        suffixes = {
            "-reset": self.sweep_reset,
            "-full": self.round_bound_only,
            "-broken": self.broken,
        }
        chosen = "".join(suffix for suffix, is_set in suffixes.items() if is_set)
        return f"{self.algorithm}-n{self.n}-f{self.f}{chosen}"

    def model_constants(self) -> dict[str, int | bool]:
        return {
            "N": self.n,
            "F": self.f,
            "SWEEP_RESET": self.sweep_reset,
            "ROUND_BOUND_ONLY": self.round_bound_only,
            "BROKEN": self.broken,
        }


def parse_instance(name: str) -> Instance:
    found = re.fullmatch(r"(time-opt|mem-opt|opt)-n(\d+)-f(\d+)(-reset)?(-full)?", name)
    if not found:
        raise BenchmarkError(f"{name} is neither an algorithm nor a name like opt-n8-f1-reset-full")
    instance = Instance(found[1], int(found[2]), int(found[3]), bool(found[4]), bool(found[5]))
    if not (3 <= instance.n <= LARGEST_N and instance.f < instance.n):
        raise BenchmarkError(f"{name}: the models need 3 <= n <= {LARGEST_N} and f < n")
    if instance.sweep_reset and instance.algorithm != "opt":
        raise BenchmarkError(f"{name}: only opt has a -reset reading")
    return instance


FULL = [
    Instance("time-opt", 7, 1),
    Instance("time-opt", 5, 4),
    Instance("time-opt", 6, 2),
    Instance("mem-opt", 6, 5),
    Instance("mem-opt", 7, 2),
    Instance("opt", 8, 1),
    Instance("opt", 8, 1, round_bound_only=True),
    # The smallest ring on which opt holds with a Byzantine robot.
    Instance("opt", 9, 1, sweep_reset=True),
]

QUICK = [
    Instance("time-opt", 4, 3),
    Instance("mem-opt", 4, 3),
    Instance("opt", 6, 1),
    Instance("opt", 5, 1, sweep_reset=True, round_bound_only=True),
]

# Each model must be able to fail, and with the property named here.
MUST_FAIL = {
    Instance("time-opt", 4, 1, broken=True): "round-bound",
    Instance("mem-opt", 4, 1, broken=True): "no-double-settle",
    Instance("opt", 6, 1): "no-double-settle",
}
