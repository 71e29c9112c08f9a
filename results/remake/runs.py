"""The runs behind results/, each kept in a cache so that a stopped remake resumes."""

import hashlib
import itertools
import json
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# The options that differ from the text.
Reading = tuple[tuple[str, str], ...]
# One line of ringcheck's JSON output.
Line = dict[str, Any]

# The first value of each is the text as written.
OPTIONS = {
    "sweep-sense": ("own", "reset"),
    "quorum": ("total", "per-port"),
    "tie": ("adversary", "wait"),
    "small-groups": ("stay", "follow"),
}
AS_WRITTEN = ()
RESET = (("sweep-sense", "reset"),)
PER_PORT = (("quorum", "per-port"),)
MAIN_READINGS = (AS_WRITTEN, PER_PORT, RESET)
LARGEST_EXHAUSTIVE_N = 38
# For each f that gets the guided search alone, the largest n that it tries.
GUIDED = {3: {AS_WRITTEN: 55, PER_PORT: 42, RESET: 31}}
GUIDED_CLIMBS = 48
# Far more than the climbs take, so that the result does not depend on the machine.
GUIDED_TIME_PER_N = "1h"


def all_readings() -> Iterator[Reading]:
    for values in itertools.product(*OPTIONS.values()):
        yield tuple((name, value) for name, value in zip(OPTIONS, values) if value != OPTIONS[name][0])


def name_of(reading: Reading) -> str:
    return " ".join(f"{name}={value}" for name, value in reading) or "as written"


@dataclass
class Map:
    """The output of one `threshold` command."""

    reading: Reading
    f: int
    search: str
    reports: list[Line]
    summary: Line

    def sizes(self, verdict: str) -> list[int]:
        return [report["n"] for report in self.reports if report["verdict"] == verdict]

    def report(self, n: int) -> Line:
        return next(report for report in self.reports if report["n"] == n)


class Runs:
    def __init__(self, binary: Path, cache: Path) -> None:
        self.binary = Path(binary).resolve()
        self.digest = hashlib.sha256(self.binary.read_bytes()).hexdigest()
        # Results of another build are never reused.
        self.folder = Path(cache).resolve() / self.digest[:16]
        self.folder.mkdir(parents=True, exist_ok=True)

    def version(self) -> str:
        return subprocess.run([self.binary, "--version"], capture_output=True, text=True, check=True).stdout.strip()

    def claims(self) -> list[Line]:
        return self._lines(["verify"], allowed_exits={0})

    def maps(self) -> list[Map]:
        maps = [self._exhaustive(reading, 1) for reading in all_readings()]
        maps += [self._exhaustive(reading, 2) for reading in reversed(MAIN_READINGS)]
        for f, largest in GUIDED.items():
            maps += [self._guided(reading, f, max_n) for reading, max_n in largest.items()]
        return maps

    def _exhaustive(self, reading: Reading, f: int) -> Map:
        command = self._threshold(reading, f, LARGEST_EXHAUSTIVE_N, "exhaustive")
        *reports, summary = self._lines(command + ["--checkpoint", f"checkpoint-{_key(command)}"], allowed_exits={0})
        return Map(reading, f, "exhaustive", reports, summary)

    def _guided(self, reading: Reading, f: int, max_n: int) -> Map:
        command = self._threshold(reading, f, max_n, "guided")
        command += ["--seed", "0", "--climbs", str(GUIDED_CLIMBS), "--time-per-n", GUIDED_TIME_PER_N]
        *reports, summary = self._lines(command, allowed_exits={0, 3})
        return Map(reading, f, "guided", reports, summary)

    @staticmethod
    def _threshold(reading: Reading, f: int, max_n: int, search: str) -> list[str]:
        settings = [word for name, value in reading for word in ("--set", f"{name}={value}")]
        return ["threshold", "opt", "-f", str(f), "--max-n", str(max_n), "--search", search, *settings]

    def _lines(self, command: list[str], allowed_exits: set[int]) -> list[Line]:
        saved = self.folder / f"{_key(command)}.jsonl"
        if not saved.exists():
            print("ringcheck", *command, file=sys.stderr, flush=True)
            done = subprocess.run([self.binary, *command, "--json"], cwd=self.folder, stdout=subprocess.PIPE)
            if done.returncode not in allowed_exits or b"interrupted by a signal" in done.stdout:
                sys.exit(f"ringcheck {' '.join(command)} ended with exit code {done.returncode}")
            write(saved, done.stdout.decode())
        return [json.loads(line) for line in saved.read_text(encoding="utf-8").splitlines()]


def _key(command: list[str]) -> str:
    return hashlib.sha256(" ".join(command).encode()).hexdigest()[:12]


def write(path: Path, text: str) -> None:
    """Replaces a file at once, so that a crash leaves no part of one."""
    staged = path.with_name(f".{path.name}.part")
    staged.write_bytes(text.encode())
    staged.replace(path)
