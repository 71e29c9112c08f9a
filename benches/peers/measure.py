"""Runs one process and measures it."""

import os
import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path


class BenchmarkError(Exception):
    """The comparison cannot go on; the message says why."""


@dataclass(frozen=True)
class Limits:
    seconds: float
    memory_mib: int


@dataclass(frozen=True)
class Measurement:
    exit_code: int
    stdout: str
    stderr: str
    seconds: float
    peak_bytes: int
    timed_out: bool

    def failure(self, program: str) -> BenchmarkError:
        output = (self.stdout + self.stderr)[-2000:]
        return BenchmarkError(f"{program} gave no verdict (exit {self.exit_code}):\n{output}")


def require_tools(package_of_tool: dict[str, str]) -> None:
    missing = [
        f"{tool} (Debian package {package})"
        for tool, package in package_of_tool.items()
        if shutil.which(tool) is None
    ]
    if missing:
        raise BenchmarkError("not on PATH: " + ", ".join(missing))


def run_unmeasured(command: list[str], directory: Path) -> str:
    finished = subprocess.run(command, cwd=directory, capture_output=True, text=True, check=False)
    if finished.returncode != 0:
        raise BenchmarkError(f"`{' '.join(command)}` failed:\n{finished.stdout}{finished.stderr}")
    return finished.stdout


def pin_to_one_core() -> None:
    """Child processes inherit the affinity."""
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


MEASURING_TOOLS = {"time": "time", "timeout": "coreutils"}
TIMED_OUT = 124
KILLED = 128 + 9


def measure(command: list[str], directory: Path, limits: Limits) -> Measurement:
    # A direct child would inherit the interpreter's peak memory, which is more than a small
    # run needs. GNU time is small enough to measure those.
    peak_file = directory / "peak-kib"
    wrappers = ["time", "--quiet", "--format=%M", f"--output={peak_file}"]
    wrappers += ["timeout", "--foreground", "--kill-after=5", str(limits.seconds)]
    started = time.perf_counter()
    finished = subprocess.run(
        wrappers + command, cwd=directory, capture_output=True, text=True, check=False
    )
    seconds = time.perf_counter() - started
    return Measurement(
        exit_code=finished.returncode,
        stdout=finished.stdout,
        stderr=finished.stderr,
        seconds=seconds,
        peak_bytes=int(peak_file.read_text()) * 1024,
        timed_out=finished.returncode in (TIMED_OUT, KILLED) and seconds >= limits.seconds,
    )
