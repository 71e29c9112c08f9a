"""Remakes results/ from runs of ringcheck. Run it again after a stop, and it resumes."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

import guarded
import paper
import switches
from runs import ROOT, Runs

PAGES = {"paper": paper.remake, "guarded": guarded.remake, "switches": switches.remake}
LIMITS = ("--threads", "--time-limit", "--memory-limit")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 results/remake", description=__doc__)
    parser.add_argument("--only", choices=PAGES, help="remake one page [default: all]")
    parser.add_argument("--binary", type=Path, help="the ringcheck to run [default: a fresh release build]")
    parser.add_argument("--cache", type=Path, default=ROOT / "target" / "results", help="where finished runs are kept")
    for flag in LIMITS:
        parser.add_argument(flag, dest=flag, metavar="VALUE", help="passed to each search")
    arguments = parser.parse_args()
    limits = [word for flag in LIMITS if vars(arguments)[flag] for word in (flag, vars(arguments)[flag])]
    runs = Runs(arguments.binary or build(), arguments.cache, limits)
    for name in [arguments.only] if arguments.only else PAGES:
        PAGES[name](runs)
    if runs.uncertified:
        sys.exit("\n".join(["error: these hold, but are not certified:", *runs.uncertified]))


def build() -> Path:
    subprocess.run(["cargo", "build", "--release"], cwd=ROOT, check=True)
    target = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
    return target / "release" / ("ringcheck.exe" if os.name == "nt" else "ringcheck")


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("stopped; the same command resumes")
