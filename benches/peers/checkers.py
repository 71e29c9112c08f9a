"""Builds and runs each checker, and reads its verdict."""

import json
import re
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from instances import Instance
from measure import BenchmarkError, Limits, Measurement, measure, run_unmeasured

HERE = Path(__file__).resolve().parent
HOLDS, VIOLATED, INCOMPLETE = "holds", "violated", "incomplete"
COMPILE = ["gcc", "-O3", "-march=native", "-w"]
# Rumur reaches every variable through a generic bit-field routine, which is many times faster
# once it is inlined and its offsets are constants.
INLINE_EAGERLY = [
    "-finline-limit=2000",
    "--param=early-inlining-insns=200",
    "--param=inline-unit-growth=1000",
    "--param=large-function-growth=1000",
]
RUMUR_LIBRARIES = ["-lpthread", "-latomic"]


@dataclass(frozen=True)
class Result:
    checker: str
    verdict: str
    # The violated property, or why the search is incomplete.
    detail: str | None
    states: int | None
    seconds: float
    peak_bytes: int


def result_of(
    checker: str, run: Measurement, verdict: str, detail: str | None, states: int | None
) -> Result:
    return Result(checker, verdict, detail, states, run.seconds, run.peak_bytes)


def last_count(pattern: str, output: str) -> int | None:
    counts = re.findall(pattern, output)
    return int(float(counts[-1])) if counts else None


def violated_property(prefix: str, output: str) -> str | None:
    """Other assertions fail only if a model is wrong, which is no verdict on the algorithm."""
    found = re.search(prefix + r".*(no_double_settle|round_bound)", output)
    return found[1].replace("_", "-") if found else None


def build_spin(instance: Instance, directory: Path, limits: Limits) -> list[str]:
    shutil.copytree(HERE / "spin", directory, dirs_exist_ok=True)
    defines = [f"-D{name}={int(value)}" for name, value in instance.model_constants().items()]
    run_unmeasured(["spin", *defines, "-a", f"{instance.algorithm}.pml"], directory)
    # One process leaves nothing for partial order reduction to do.
    options = ["-DSAFETY", "-DNOREDUCE", "-DNOFAIR", "-DNOBOUNDCHECK"]
    options.append(f"-DMEMLIM={limits.memory_mib}")
    run_unmeasured([*COMPILE, *options, "-o", "pan", "pan.c"], directory)
    # Clearing a large table would dominate a short run, and pan grows one that fills up.
    table_bits = 24 if instance.algorithm == "time-opt" and instance.n >= 7 else 21
    return ["./pan", "-n", f"-w{table_bits}"]


def read_spin(run: Measurement) -> Result:
    states = last_count(r"([\d.e+]+) states, stored", run.stdout)
    if broken := violated_property("assertion violated", run.stdout):
        return result_of("spin", run, VIOLATED, broken, states)
    if run.timed_out:
        return result_of("spin", run, INCOMPLETE, "time limit", states)
    # pan prints "errors: 0" and exits with 0 after a search that was cut short, too.
    if "max search depth too small" in run.stdout:
        return result_of("spin", run, INCOMPLETE, "depth limit", states)
    if re.search("out of memory|reached -DMEMLIM bound", run.stdout):
        return result_of("spin", run, INCOMPLETE, "memory limit", states)
    if run.exit_code == 0 and "errors: 0" in run.stdout and "not completed" not in run.stdout:
        return result_of("spin", run, HOLDS, None, states)
    raise run.failure("spin")


def run_spin(instance: Instance, directory: Path, limits: Limits) -> Result:
    return read_spin(measure(build_spin(instance, directory, limits), directory, limits))


def murphi_source(instance: Instance) -> str:
    constants = instance.model_constants() | {"THREE_TO_THE_F": 3**instance.f}
    header = "".join(f"const {name}: {str(value).lower()};\n" for name, value in constants.items())
    parts = ["ring"] if instance.algorithm == "time-opt" else ["ring", "rooted"]
    parts.append(instance.algorithm)
    return "\n".join([header, *((HERE / "rumur" / f"{part}.m").read_text() for part in parts)])


def build_rumur(instance: Instance, directory: Path, limits: Limits) -> list[str]:
    (directory / "model.m").write_text(murphi_source(instance))
    options = ["--threads=1", "--deadlock-detection=off", "--symmetry-reduction=off"]
    options += ["--counterexample-trace=off", "--colour=off", "--value-type=int32_t"]
    run_unmeasured(["rumur", *options, "--output=model.c", "model.m"], directory)
    options = ["-std=c11", "-DNDEBUG", "-fwhole-program", *INLINE_EAGERLY]
    run_unmeasured([*COMPILE, *options, "-o", "verifier", "model.c", *RUMUR_LIBRARIES], directory)
    return ["prlimit", f"--as={limits.memory_mib << 20}", "./verifier"]


def read_rumur(run: Measurement) -> Result:
    output = run.stdout + run.stderr
    states = last_count(r"(\d+) states, \d+ rules fired", output)
    if broken := violated_property("Assertion failed", output):
        return result_of("rumur", run, VIOLATED, broken, states)
    if run.timed_out:
        return result_of("rumur", run, INCOMPLETE, "time limit", states)
    if "out of memory" in output:
        return result_of("rumur", run, INCOMPLETE, "memory limit", states)
    if run.exit_code == 0 and "No error found" in output:
        return result_of("rumur", run, HOLDS, None, states)
    raise run.failure("rumur")


def run_rumur(instance: Instance, directory: Path, limits: Limits) -> Result:
    return read_rumur(measure(build_rumur(instance, directory, limits), directory, limits))


@dataclass(frozen=True)
class Peer:
    run: Callable[[Instance, Path, Limits], Result]
    package_of_tool: dict[str, str]


PEERS = {
    "spin": Peer(run_spin, {"spin": "spin", "gcc": "gcc"}),
    "rumur": Peer(run_rumur, {"rumur": "rumur", "gcc": "gcc", "prlimit": "util-linux"}),
}


def build_ringcheck() -> Path:
    command = ["cargo", "build", "--release", "--bin", "ringcheck"]
    command.append("--message-format=json-render-diagnostics")
    for line in run_unmeasured(command, HERE.parents[1]).splitlines():
        if executable := json.loads(line).get("executable"):
            return Path(executable)
    raise BenchmarkError("cargo built no ringcheck executable")


def run_ringcheck(binary: Path, instance: Instance, directory: Path, limits: Limits) -> Result:
    command = [str(binary), "check", instance.algorithm]
    command += ["-n", str(instance.n), "-f", str(instance.f), "--threads", "1", "--json"]
    command += ["--trace", str(directory / "trace.json")]
    command += ["--memory-limit", f"{limits.memory_mib}MiB"]
    if instance.sweep_reset:
        command += ["--set", "sweep-sense=reset"]
    if instance.round_bound_only:
        command += ["--property", "round-bound"]
    run = measure(command, directory, limits)
    if run.timed_out:
        return result_of("ringcheck", run, INCOMPLETE, "time limit", None)
    try:
        report = json.loads(run.stdout)
        verdict = report["verdict"]
    except (ValueError, KeyError, TypeError):
        raise run.failure("ringcheck") from None
    if {0: HOLDS, 1: VIOLATED, 3: INCOMPLETE}.get(run.exit_code) != verdict:
        raise run.failure("ringcheck")
    return result_of("ringcheck", run, verdict, report.get("property"), report.get("states"))
