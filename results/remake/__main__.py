"""Remakes results/ from runs of ringcheck. Run it again after a stop, and it resumes."""

import argparse
import os
import platform
import string
import subprocess
import sys
from pathlib import Path

import plot
import tables
import theorems
from runs import AS_WRITTEN, GUIDED_CLIMBS, LARGEST_EXHAUSTIVE_N, Runs, write

HERE = Path(__file__).resolve().parent
RESULTS, ROOT = HERE.parent, HERE.parent.parent


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 results/remake", description=__doc__)
    parser.add_argument("--binary", type=Path, help="the ringcheck to run [default: a fresh release build]")
    parser.add_argument("--cache", type=Path, default=ROOT / "target" / "results", help="where finished runs are kept")
    arguments = parser.parse_args()
    runs = Runs(arguments.binary or build(), arguments.cache)
    maps, claims = runs.maps(), runs.claims()

    as_written = next(each for each in maps if (each.reading, each.f) == (AS_WRITTEN, 2))
    first_claimed = as_written.report(as_written.summary["claimed_from"])
    page = string.Template((HERE / "page.md").read_text(encoding="utf-8")).substitute(
        agreements=theorems.count_agreements(maps),
        refuted_n=first_claimed["n"],
        refuted_round=first_claimed["round"],
        refuted_trace=tables.stored(first_claimed["trace"]),
        refuted_claims=", ".join(f"`{name}`" for name in sorted({it["claim"] for it in claims if it["trace"]})),
        main_maps=tables.main_maps_table(maps),
        readings=tables.readings_table(maps),
        claims=tables.claims_table(claims),
        largest_n=LARGEST_EXHAUSTIVE_N,
        climbs=GUIDED_CLIMBS,
        version=runs.version(),
        machine=f"{platform.system()} {platform.machine()} with {os.cpu_count()} cores",
        minutes=round(sum(line["seconds"] for line in claims + [it for each in maps for it in each.reports]) / 60),
    )
    traces = [each.report(each.summary["largest_failing_n"])["trace"] for each in maps] + [first_claimed["trace"]]
    store(runs.folder, traces + [line["trace"] for line in claims if line["trace"]])
    write(RESULTS / "verdicts.csv", tables.verdicts_csv(maps))
    write(RESULTS / "thresholds.csv", tables.thresholds_csv(maps))
    write(RESULTS / "claims.csv", tables.claims_csv(claims))
    write(RESULTS / "verdicts.svg", plot.draw(maps))
    write(RESULTS / "README.md", page)


def build() -> Path:
    subprocess.run(["cargo", "build", "--release"], cwd=ROOT, check=True)
    target = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
    return target / "release" / ("ringcheck.exe" if os.name == "nt" else "ringcheck")


def store(folder: Path, traces: list[str]) -> None:
    """Leaves exactly these traces in results/counterexamples."""
    kept = {RESULTS / tables.stored(trace): folder / trace for trace in traces}
    (RESULTS / "counterexamples").mkdir(exist_ok=True)
    for path, source in kept.items():
        write(path, source.read_text(encoding="utf-8"))
    for stale in set((RESULTS / "counterexamples").glob("*.json")) - set(kept):
        stale.unlink()


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("stopped; the same command resumes")
