"""The runs as CSV, and as the tables of the pages."""

import csv
import io
import itertools
import string
from collections.abc import Iterable
from pathlib import Path

from maps import MAIN_READINGS, OPTIONS, Map, name_of
from runs import Line, stored

CLAIM_COLUMNS = (
    "claim source algorithm n f id_bound options outcome certified bound extreme premise_met memory_bits_upper_bound "
    "property round trace seconds"
).split()


def page(template: str, **values: object) -> str:
    text = (Path(__file__).parent / "pages" / template).read_text(encoding="utf-8")
    return string.Template(text).substitute(values)


def verdicts_csv(maps: list[Map]) -> str:
    columns = ["n", "verdict", "certified", "property", "round", "states", "seconds", "claimed", "series"]
    rows = [
        [*(report["options"][name] for name in OPTIONS), each.f, *(report[name] for name in columns)]
        for each in maps
        for report in each.reports
    ]
    return _csv([*OPTIONS, "f", *columns], rows)


def thresholds_csv(maps: list[Map]) -> str:
    rows = [
        [
            *(each.reports[0]["options"][name] for name in OPTIONS),
            each.f,
            each.largest_failure()["n"],
            ranges(report["n"] for report in each.reports),
            each.claimed_from,
            stored(each.largest_failure()["trace"]),
        ]
        for each in maps
    ]
    return _csv([*OPTIONS, "f", "largest_failing_n", "checked_n", "claimed_from", "counterexample"], rows)


def claims_csv(claims: list[Line]) -> str:
    def cell(line: Line, name: str) -> object:
        if name == "options":
            return " ".join(f"{option}={value}" for option, value in line[name].items())
        return stored(line[name]) if name == "trace" else line.get(name)

    return _csv(CLAIM_COLUMNS, [[cell(line, name) for name in CLAIM_COLUMNS] for line in claims])


def main_maps_table(maps: list[Map]) -> str:
    rows = []
    for reading, f in itertools.product(MAIN_READINGS, sorted({each.f for each in maps})):
        for each in (each for each in maps if (each.reading, each.f) == (reading, f)):
            verdicts = [ranges(each.sizes(verdict)) for verdict in ("violated", "holds")]
            failure = each.largest_failure()
            link = f"[n = {failure['n']}]({stored(failure['trace'])})"
            rows.append([name_of(reading), f, each.claimed_from, *verdicts, link])
    return markdown(["Reading", "f", "Claimed from n", "Fails at n", "Holds at n", "Trace"], rows)


def readings_table(maps: list[Map]) -> str:
    """The readings at f = 1. Those with the same verdicts share a row where `any` describes them exactly."""
    alike: dict[str, list[dict[str, str]]] = {}
    for each in (each for each in maps if each.f == 1):
        alike.setdefault(ranges(each.sizes("violated")), []).append(each.reports[0]["options"])
    rows = []
    for failing, readings in alike.items():
        values = [sorted({options[name] for options in readings}) for name in OPTIONS]
        if len(list(itertools.product(*values))) == len(readings):
            rows.append([*(taken[0] if len(taken) == 1 else "any" for taken in values), failing])
        else:
            rows += [[*(options[name] for name in OPTIONS), failing] for options in readings]
    return markdown([*OPTIONS, "Fails at n"], rows)


def claims_table(claims: list[Line]) -> str:
    rows = []
    for name, group in itertools.groupby(claims, key=lambda line: line["claim"]):
        lines = list(group)
        last = max(lines, key=lambda line: (line["n"], line["f"]))
        found = last["extreme"] if last["memory_bits_upper_bound"] is None else f"≤ {last['memory_bits_upper_bound']}"
        figure = f"n = {last['n']}, f = {last['f']}: {last['bound']}; found {found}" if last["bound"] else ""
        outcomes = [_instances([line for line in lines if line["outcome"] == it]) for it in ("verified", "refuted")]
        rows.append([name, *outcomes, figure])
    return markdown(["Claim", "Verified", "Refuted", "Claimed and found"], rows)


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


def markdown(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    def row(cells: Iterable[object]) -> str:
        return "| " + " | ".join(str(cell).replace("|", "\\|").replace("<", "&lt;") for cell in cells) + " |"

    return "\n".join([row(header), row(["---"] * len(header)), *map(row, rows)])
