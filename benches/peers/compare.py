#!/usr/bin/env python3
"""Runs ringcheck, SPIN and Rumur on the same questions, on one core, and compares them.

Exits with 0 if no verdicts conflict, 1 if some do or ringcheck does not finish, 2 on an error.
"""

import argparse
import json
import math
import os
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

sys.dont_write_bytecode = True  # keeps the source tree clean

from checkers import INCOMPLETE, PEERS, VIOLATED, Result, build_ringcheck, run_ringcheck
from instances import FULL, MUST_FAIL, QUICK, Instance, parse_instance
from measure import MEASURING_TOOLS, BenchmarkError, Limits, pin_to_one_core, require_tools
from report import Comparison, markdown_table


def positive(text: str) -> float:
    value = float(text)
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError("must be a positive number")
    return value


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--quick", action="store_true", help="use tiny instances")
    add(
        "--only",
        action="append",
        metavar="NAME",
        help="an algorithm, or any instance such as opt-n9-f1-reset-full; may be repeated",
    )
    add("--peer", action="append", choices=list(PEERS), help="run this peer only")
    add("--time-limit", type=positive, default=120, metavar="SECONDS", help="per run; default 120")
    add("--memory-limit", type=positive, default=7, metavar="GIB", help="per run; default 7")
    add("--ringcheck", type=Path, metavar="PATH", help="default: build it with cargo")
    add("--json", type=Path, metavar="FILE", help="also write the results here")
    add("--self-test", action="store_true", help="only check that each peer model can fail")
    return parser.parse_args()


def select_instances(suite: list[Instance], names: list[str] | None) -> list[Instance]:
    if not names:
        return suite
    selected: list[Instance] = []
    for name in names:
        selected += [each for each in suite if each.algorithm == name] or [parse_instance(name)]
    return list(dict.fromkeys(selected))


def find_ringcheck(given: Path | None) -> Path:
    if given is None:
        require_tools({"cargo": "cargo"})
        print("building ringcheck", file=sys.stderr)
        return build_ringcheck()
    if not (given.is_file() and os.access(given, os.X_OK)):
        raise BenchmarkError(f"{given} is not an executable file")
    return given.resolve()


def run_checker(
    run: Callable[[Instance, Path, Limits], Result], instance: Instance, limits: Limits
) -> Result:
    with tempfile.TemporaryDirectory(prefix="ringcheck-peers-") as directory:
        result = run(instance, Path(directory), limits)
    progress = f"{instance.name}: {result.checker}: {result.verdict} in {result.seconds:.3f} s"
    print(progress, file=sys.stderr)
    return result


def self_test(peers: list[str], limits: Limits) -> list[str]:
    problems = []
    for instance, expected in MUST_FAIL.items():
        for peer in peers:
            result = run_checker(PEERS[peer].run, instance, limits)
            if (result.verdict, result.detail) != (VIOLATED, expected):
                problems.append(f"{instance.name}: {peer} did not find {expected} violated")
    return problems


def compare(arguments: argparse.Namespace, peers: list[str], limits: Limits) -> list[str]:
    instances = select_instances(QUICK if arguments.quick else FULL, arguments.only)
    if arguments.json and not arguments.json.parent.is_dir():
        raise BenchmarkError(f"{arguments.json.parent} is not a directory")
    ringcheck = partial(run_ringcheck, find_ringcheck(arguments.ringcheck))
    pin_to_one_core()
    comparisons = [
        Comparison(
            instance,
            run_checker(ringcheck, instance, limits),
            [run_checker(PEERS[peer].run, instance, limits) for peer in peers],
        )
        for instance in instances
    ]
    print(markdown_table(comparisons))
    if arguments.json:
        results = [comparison.as_json() for comparison in comparisons]
        arguments.json.write_text(json.dumps(results, indent=2) + "\n")
    for each in comparisons:
        if all(peer.verdict == INCOMPLETE for peer in each.peers):
            print(f"warning: {each.instance.name}: no peer reached a verdict", file=sys.stderr)
    return [f"{each.instance.name}: {each.problem()}" for each in comparisons if each.problem()]


def main() -> int:
    arguments = parse_arguments()
    peers = list(dict.fromkeys(arguments.peer or PEERS))
    limits = Limits(arguments.time_limit, math.ceil(arguments.memory_limit * 1024))
    try:
        tools = dict(MEASURING_TOOLS)
        for peer in peers:
            tools |= PEERS[peer].package_of_tool
        require_tools(tools)
        if arguments.self_test:
            problems = self_test(peers, limits)
        else:
            problems = compare(arguments, peers, limits)
    except (BenchmarkError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    for problem in problems:
        print(f"error: {problem}", file=sys.stderr)
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
