"""results/guarded/: the searches of `guarded`, and of the attempts to drop its assumptions."""

import sys

import tables
import theorems
from runs import CLAIMS, RESULTS, Line, Runs, store, stored, write

FOLDER = RESULTS / "guarded"
SCRIPTS = sorted((FOLDER / "attempts").glob("*.star"))
PICTURED_F = 3


def remake(runs: Runs) -> None:
    def sweep(algorithm: str, f: int, last_n: int) -> list[Line]:
        return runs.grid(algorithm, "-n", f"max(3,f+1)..{last_n}", "-f", f, inputs=SCRIPTS)

    own = {f: sweep("guarded", f, 13) for f in (1, 2, 3, 4)}
    theorems.compare_guarded([report for reports in own.values() for report in reports])
    # The exhaustive search of these two is slow: `census` stalls on the first, and `focus` on the second.
    bounded = runs.grid("ids-up-to-u.star", "-n", "8..10", "-f", 1, "--id-bound=n+1", "--without=census", inputs=SCRIPTS)
    guided = ["threshold", "any-ids.star", "-f", 1, "--min-n", 9, "--max-n", 10, "--search", "guided"]
    attempts = [
        *(("unknown-f", sweep("unknown-f.star", f, 10)) for f in (1, 2, 3)),
        ("ids-up-to-u", bounded),
        ("any-ids", runs.lines(guided, SCRIPTS)[:-1]),
        ("no-follow", sweep("no-follow.star", 1, 12)),
        ("one-stage", sweep("one-stage.star", 1, 8)),
    ]
    files = sorted(CLAIMS.glob("guarded*.toml"), key=lambda path: path.stem)
    claims = [line for path in files for line in runs.verify(path)]

    pictured = _largest_failure(own[PICTURED_F])
    head = ["f", "Fails at n", "Holds at n", "Trace"]
    attempt_rows = [[f"[{name}](attempts/{name}.star)", *_row(reports)] for name, reports in attempts]
    page = tables.page(
        "guarded.md",
        thresholds=tables.markdown(head, map(_row, own.values())),
        attempts=tables.markdown(["Attempt", *head], attempt_rows),
        claims=tables.claims_table(claims),
        pictured=stored(pictured["trace"]),
        pictured_n=pictured["n"],
        pictured_f=PICTURED_F,
    )
    store(FOLDER, [_largest_failure(reports)["trace"] for reports in [*own.values(), *(it for _, it in attempts)]])
    write(FOLDER / "tightest.svg", runs.text("show", pictured["trace"], "--format", "svg", "-o", "-"))
    write(FOLDER / "README.md", page)


def _largest_failure(reports: list[Line]) -> Line:
    failures = [report for report in reports if report["verdict"] == "violated"]
    if not failures:
        sys.exit(f"error: {reports[0]['algorithm']} no longer fails, so remake/pages/guarded.md is out of date")
    return failures[-1]


def _row(reports: list[Line]) -> list[object]:
    sizes = [tables.ranges(it["n"] for it in reports if it["verdict"] == verdict) for verdict in ("violated", "holds")]
    failure = _largest_failure(reports)
    return [failure["f"], *sizes, f"[n = {failure['n']}]({stored(failure['trace'])})"]
