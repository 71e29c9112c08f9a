#!/usr/bin/env python3
"""Run every shard of a check on one thread, and report how evenly the work is spread."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from shutil import copy

DEFAULT_QUESTION = ["mem-opt", "-n", "16", "--without", "automaton,sampling"]
RELEASE_BINARY = Path(__file__).resolve().parent.parent / "target/release/ringcheck"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=RELEASE_BINARY, help="default: the release build")
    parser.add_argument("--shards", type=int, default=64, help="default: 64")
    parser.add_argument("--jobs", type=int, default=1, help="shards to run at once; default: 1")
    parser.add_argument(
        "question", nargs="*", default=DEFAULT_QUESTION, help="after --; default: " + " ".join(DEFAULT_QUESTION)
    )
    arguments = parser.parse_args()
    if arguments.shards < 1 or arguments.jobs < 1:
        parser.error("--shards and --jobs must be at least 1")
    if not arguments.binary.is_file():
        parser.error(f"{arguments.binary} does not exist; run `cargo build --release`")
    return arguments


def run_shard(binary: str, question: list[str], index: int, count: int, folder: Path) -> float:
    """Returns the shard's CPU seconds, which other load on the machine affects less than wall time."""
    command = [binary, "check", *question, "--shard", f"{index}/{count}", "--threads", "1", "--json"]
    with open(folder / f"{index}.json", "w") as report:
        process = subprocess.Popen(command, stdout=report, cwd=folder)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        print(f"shard {index} exited with {process.returncode}; only a proof has a balance", file=sys.stderr)
        sys.exit(process.returncode)
    return usage.ru_utime + usage.ru_stime


def print_spread(label: str, values: Sequence[float], decimals: int) -> None:
    figures = {"least": min(values), "mean": statistics.mean(values), "most": max(values), "total": sum(values)}
    print(f"{label:<13}" + ", ".join(f"{name} {value:,.{decimals}f}" for name, value in figures.items()))


def main() -> None:
    arguments = parse_arguments()
    count = arguments.shards
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(arguments.jobs) as pool:
        folder = Path(name)
        # A rebuild in the meantime would give shards that do not merge.
        binary = copy(arguments.binary, folder)
        seconds = list(pool.map(lambda index: run_shard(binary, arguments.question, index, count, folder), range(count)))
        reports = [folder / f"{index}.json" for index in range(count)]
        states = [sum(json.loads(line)["states"] for line in path.read_text().splitlines()) for path in reports]
        merged = subprocess.run([binary, "merge", *reports], cwd=folder, check=False)
    if merged.returncode != 0:
        sys.exit(merged.returncode)
    print(f"\n{count} shards of {' '.join(arguments.question)}")
    print_spread("CPU seconds", seconds, 2)
    print_spread("states", states, 0)
    print(f"balance      the slowest shard takes {max(seconds) / statistics.mean(seconds):.2f} times the mean")
    print(f"expected     {max(seconds):.2f} s on {count} such cores, queueing aside")


if __name__ == "__main__":
    main()
