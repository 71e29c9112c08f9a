"""results/switches/: each algorithm against each switch, read from the claims `switches-*`."""

import itertools
import sys
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tables
from runs import CLAIMS, RESULTS, Line, Runs, store, stored, write

FOLDER = RESULTS / "switches"
# For each row and switch, why its first refuted instance fails.
REASONS = tomllib.loads((Path(__file__).parent / "pages" / "reasons.toml").read_text(encoding="utf-8"))
COLUMNS = {"equivocate": "--equivocate", "fake-ids": "--fake-ids", "crash": "--crash", "k": "-k", "faulty": "--faulty"}


@dataclass
class Instances:
    """One `[[instances]]` table of a claim, and what `verify` found for it."""

    fields: dict[str, Any]
    lines: list[Line]

    def column(self) -> str:
        """Its first switch. A later one only narrows the question, as one crash out of f does."""
        return next(switch for switch in COLUMNS if switch in self.fields)

    def __str__(self) -> str:
        formulas = [(name, str(self.fields[name])) for name in ("k", "f", "faulty") if name in self.fields]
        sizes = tables.ranges(line["n"] for line in self.lines)
        return ", ".join([f"n = {sizes}", *(f"{name} = {_typeset(formula)}" for name, formula in formulas)])


def remake(runs: Runs) -> None:
    rows, traces = [], []
    for name, reasons in REASONS.items():
        instances = list(_verified(runs, CLAIMS / f"switches-{name}.toml"))
        caveats = reasons.get("caveat", {})
        cells = [
            _cell([it for it in instances if it.column() == switch], reasons.get(switch), caveats.get(switch))
            for switch in COLUMNS
        ]
        rows.append([f"[{name}](../../proofs/claims/switches-{name}.toml)", *cells])
        traces += [line["trace"] for each in instances for line in each.lines if line["trace"]]
    page = tables.page("switches.md", table=tables.markdown(["", *(f"`{it}`" for it in COLUMNS.values())], rows))
    for trace in traces:
        old = FOLDER / "counterexamples" / trace.name
        if old.exists() and old.read_bytes() != trace.read_bytes():
            print(f"note: {trace.name} is a new run; hold it against pages/reasons.toml", file=sys.stderr)
    store(FOLDER, traces)
    write(FOLDER / "README.md", page)


def _verified(runs: Runs, claim: Path) -> Iterator[Instances]:
    lines = iter(runs.verify(claim))
    for fields in tomllib.loads(claim.read_text(encoding="utf-8"))["instances"]:
        first = int(str(fields["n"]).removesuffix(".."))
        sizes = list(range(first, fields.get("max-n", first) + 1))
        own = list(itertools.islice(lines, len(sizes)))
        if [(line["n"], line["outcome"]) for line in own] != [(n, fields["outcome"]) for n in sizes]:
            sys.exit(f"error: the output for {claim.name} does not follow its tables")
        yield Instances(fields, own)


def _cell(instances: list[Instances], reason: str | None, caveat: str | None) -> str:
    failing = [f"[{it}]({stored(it.lines[0]['trace'])})" for it in instances if it.fields["outcome"] == "refuted"]
    holding = [str(it) for it in instances if it.fields["outcome"] == "verified"]
    if bool(failing) != bool(reason):
        sys.exit(f"error: pages/reasons.toml does not fit the outcomes of {instances[0].lines[0]['claim']}")
    parts = [f"**Fails** at {' and '.join(failing)}. {reason}"] if failing else []
    parts += [f"**Holds** at {'; '.join(holding)}."] if holding else []
    return " ".join([*parts, caveat] if caveat else parts)


def _typeset(formula: str) -> str:
    return formula.replace(" - ", "−").replace("ceil(n / 2)", "⌈n/2⌉")
