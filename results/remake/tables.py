"""The runs as CSV, and as the tables of the page."""

import csv
import io
import itertools
from collections.abc import Iterable

from runs import MAIN_READINGS, OPTIONS, Line, Map, name_of

CLAIM_COLUMNS = (
    "claim source algorithm n f id_bound options outcome bound extreme premise_met memory_bits_upper_bound "
    "property round trace seconds"
).split()


def verdicts_csv(maps: list[Map]) -> str:
    columns = ["n", "verdict", "property", "round", "states", "seconds"]
    rows = [
        [*(report["options"][name] for name in OPTIONS), each.search, each.f, *(report[name] for name in columns)]
        for each in maps
        for report in each.reports
    ]
    return _csv([*OPTIONS, "search", "f", *columns], rows)


def thresholds_csv(maps: list[Map]) -> str:
    columns = ["f", "largest_failing_n", "checked_up_to", "claimed_from"]
    rows = [
        [
            *(each.reports[0]["options"][name] for name in OPTIONS),
            each.search,
            *(each.summary[name] for name in columns),
            largest_trace(each),
        ]
        for each in maps
    ]
    return _csv([*OPTIONS, "search", *columns, "counterexample"], rows)


def claims_csv(claims: list[Line]) -> str:
    def cell(line: Line, name: str) -> object:
        if name == "options":
            return " ".join(f"{option}={value}" for option, value in line[name].items())
        return stored(line[name]) if name == "trace" else line[name]

    return _csv(CLAIM_COLUMNS, [[cell(line, name) for name in CLAIM_COLUMNS] for line in claims])


def largest_trace(each: Map) -> str | None:
    n = each.summary["largest_failing_n"]
    return n and stored(each.report(n)["trace"])


def stored(trace: str | None) -> str | None:
    """Where results/ keeps a trace that a run wrote."""
    return trace and "counterexamples/" + trace.replace("\\", "/").rsplit("/", 1)[-1]


def main_maps_table(maps: list[Map]) -> str:
    rows = []
    for reading, f in itertools.product(MAIN_READINGS, sorted({each.f for each in maps})):
        for each in (each for each in maps if (each.reading, each.f) == (reading, f)):
            verdicts = [ranges(each.sizes(verdict)) for verdict in ("violated", "holds", "incomplete")]
            link = f"[n = {each.summary['largest_failing_n']}]({largest_trace(each)})"
            rows.append([name_of(reading), f, each.summary["claimed_from"], *verdicts, link])
    return _markdown(["Reading", "f", "Claimed from n", "Fails at n", "Holds at n", "Undecided", "Trace"], rows)


def readings_table(maps: list[Map]) -> str:
    """The readings at f = 1. Those with the same verdicts share a row where `any` describes them exactly."""
    alike = {}
    for each in (each for each in maps if each.f == 1):
        alike.setdefault(ranges(each.sizes("violated")), []).append(each.reports[0]["options"])
    rows = []
    for failing, readings in alike.items():
        values = [sorted({options[name] for options in readings}) for name in OPTIONS]
        if len(list(itertools.product(*values))) == len(readings):
            rows.append([*(taken[0] if len(taken) == 1 else "any" for taken in values), failing])
        else:
            rows += [[*(options[name] for name in OPTIONS), failing] for options in readings]
    return _markdown([*OPTIONS, "Fails at n"], rows)


def claims_table(claims: list[Line]) -> str:
    rows = []
    for name, lines in itertools.groupby(claims, key=lambda line: line["claim"]):
        lines = list(lines)
        last = max(lines, key=lambda line: (line["n"], line["f"]))
        found = last["extreme"] if last["memory_bits_upper_bound"] is None else f"≤ {last['memory_bits_upper_bound']}"
        figure = f"n = {last['n']}, f = {last['f']}: {last['bound']}; found {found}" if last["bound"] else ""
        outcomes = [_instances([line for line in lines if line["outcome"] == it]) for it in ("verified", "refuted")]
        rows.append([name, *outcomes, figure])
    return _markdown(["Claim", "Verified", "Refuted", "Claimed and found"], rows)


def _instances(lines: list[Line]) -> str:
    faults = sorted({line["f"] for line in lines})
    if len(faults) > 3:
        return f"n = {ranges(line['n'] for line in lines)}, f up to {faults[-1]}"
    return "; ".join(f"f = {f}: n = {ranges(line['n'] for line in lines if line['f'] == f)}" for f in faults)


def ranges(numbers: Iterable[int]) -> str:
    runs = itertools.groupby(enumerate(sorted(set(numbers))), key=lambda pair: pair[1] - pair[0])
    ends = [[number for _, number in run] for _, run in runs]
    return ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}..{run[-1]}" for run in ends)


def _csv(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    def inert(cell: object) -> object:
        # A spreadsheet would run such text as a formula.
        return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@")) else cell

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *([inert(cell) for cell in row] for row in rows)])
    return text.getvalue()


def _markdown(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    def row(cells: Iterable[object]) -> str:
        return "| " + " | ".join(str(cell).replace("|", "\\|").replace("<", "&lt;") for cell in cells) + " |"

    return "\n".join([row(header), row(["---"] * len(header)), *map(row, rows)])
