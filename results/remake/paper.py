"""results/ itself: the readings of `opt`, and the paper's claims."""

import os
import platform

import tables
import theorems
from maps import AS_WRITTEN, LARGEST_N, MAIN_READINGS, search_all
from runs import CLAIMS, RESULTS, Runs, store, stored, write


def remake(runs: Runs) -> None:
    files = [path for path in CLAIMS.glob("*.toml") if not path.name.startswith(("guarded", "switches"))]
    files.sort(key=lambda path: (not path.stem.startswith("theorem"), path.stem))
    claims = [line for path in files for line in runs.verify(path)]
    maps = search_all(runs)
    reports = [report for each in maps for report in each.reports]

    as_written = next(each for each in maps if (each.reading, each.f) == (AS_WRITTEN, 2))
    first_claimed = as_written.report(as_written.claimed_from)
    page = tables.page(
        "paper.md",
        agreements=theorems.count_agreements(maps),
        verdicts=len(reports),
        refuted_n=first_claimed["n"],
        refuted_round=first_claimed["round"],
        refuted_trace=stored(first_claimed["trace"]),
        refuted_claims=", ".join(f"`{name}`" for name in sorted({it["claim"] for it in claims if it["trace"]})),
        main_maps=tables.main_maps_table(maps),
        readings=tables.readings_table(maps),
        claims=tables.claims_table(claims),
        largest_n=LARGEST_N,
        version=runs.text("--version").strip(),
        machine=f"{platform.system()} {platform.machine()} with {os.cpu_count()} cores",
        limits=f", with `{' '.join(runs.limits)}`" if runs.limits else "",
        minutes=round(sum(line["seconds"] for line in claims + reports) / 60),
    )
    failures = [first_claimed, *(each.largest_failure() for each in maps), *(it for it in claims if it["trace"])]
    store(RESULTS, [line["trace"] for line in failures])
    write(RESULTS / "verdicts.csv", tables.verdicts_csv(maps))
    write(RESULTS / "thresholds.csv", tables.thresholds_csv(maps))
    write(RESULTS / "claims.csv", tables.claims_csv(claims))
    drawn = [each for reading in MAIN_READINGS for each in maps if each.reading == reading]
    write(RESULTS / "verdicts.svg", runs.text("map", "-", "--format", "svg", stdin=tables.verdicts_csv(drawn)))
    write(RESULTS / "README.md", page)
