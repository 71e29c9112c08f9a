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
SWITCHES = "equivocate fake-ids crash vanish dynamic oriented trusted k faulty".split()


@dataclass
class Instances:
    """One `[[instances]]` table of a claim, and what `verify` found for it."""

    fields: dict[str, Any]
    lines: list[Line]

    def column(self) -> str:
        """Its first switch. A later one only narrows the question, as one crash out of f does."""
        return next(switch for switch in SWITCHES if switch in self.fields)

    def __str__(self) -> str:
        formulas = [(name, str(self.fields[name])) for name in ("k", "f", "faulty", "trusted") if name in self.fields]
        sizes = tables.ranges(line["n"] for line in self.lines)
        return ", ".join([f"n = {sizes}", *(f"{name} = {_typeset(formula)}" for name, formula in formulas)])


def remake(runs: Runs) -> None:
    overview, sections, traces = [], [], []
    for name, reasons in REASONS.items():
        instances = list(_verified(runs, CLAIMS / f"switches-{name}.toml"))
        columns = {switch: [it for it in instances if it.column() == switch] for switch in SWITCHES}
        overview.append([f"[{name}](#{name})", *map(_outcome, columns.values())])
        sections.append(_section(name, columns, reasons))
        traces += [_explained(runs, line["trace"]) for each in instances for line in each.lines if line["trace"]]
    table = tables.markdown(["", *map(_flag, SWITCHES)], overview)
    store(FOLDER, traces)
    write(FOLDER / "README.md", tables.page("switches.md", overview=table, sections="\n\n".join(sections)))


def _explained(runs: Runs, trace: Path) -> Path:
    """The stored run, whose reason is on the page, if it still breaks the goal. Otherwise the new one."""
    old = FOLDER / "counterexamples" / trace.name
    if old.exists() and runs.breaks_its_goal(old):
        return old
    print(f"note: {trace.name} is a new run; hold it against pages/reasons.toml", file=sys.stderr)
    return trace


def _verified(runs: Runs, claim: Path) -> Iterator[Instances]:
    lines = iter(runs.verify(claim))
    for fields in tomllib.loads(claim.read_text(encoding="utf-8"))["instances"]:
        first = int(str(fields["n"]).removesuffix(".."))
        sizes = list(range(first, fields.get("max-n", first) + 1))
        own = list(itertools.islice(lines, len(sizes)))
        if [(line["n"], line["outcome"]) for line in own] != [(n, fields["outcome"]) for n in sizes]:
            sys.exit(f"error: the output for {claim.name} does not follow its tables")
        yield Instances(fields, own)


def _outcome(instances: list[Instances]) -> str:
    """A table that adds a second assumption to make it hold does not count."""
    own = [it for it in instances if it.column() == "trusted" or "trusted" not in it.fields]
    outcomes = {it.fields["outcome"] for it in own}
    return "holds" if outcomes == {"verified"} else "**fails**" if outcomes == {"refuted"} else "**mixed**"


def _section(name: str, columns: dict[str, list[Instances]], reasons: dict[str, Any]) -> str:
    rows, notes = [], []
    for switch, instances in columns.items():
        failing = [f"[{it}]({stored(it.lines[0]['trace'])})" for it in instances if it.fields["outcome"] == "refuted"]
        holding = [str(it) for it in instances if it.fields["outcome"] == "verified"]
        if not instances or bool(failing) != (switch in reasons):
            sys.exit(f"error: pages/reasons.toml does not fit the outcomes of switches-{name} under {switch}")
        for index, cells in enumerate(itertools.zip_longest(holding, failing, fillvalue="")):
            rows.append([_flag(switch) if index == 0 else "", *cells])
        sentences = [it[switch] for it in (reasons, reasons.get("caveat", {})) if switch in it]
        notes += [f"- {_flag(switch)}: {' '.join(sentences)}"] if sentences else []
    table = tables.markdown(["switch", "holds at", "fails at"], rows)
    claim = f"Its claim is [switches-{name}](../../proofs/claims/switches-{name}.toml)."
    return "\n\n".join([f"## {name}", claim, table, "\n".join(notes)])


def _flag(switch: str) -> str:
    return "`-k`" if switch == "k" else f"`--{switch}`"


def _typeset(formula: str) -> str:
    return formula.replace(" - ", "−").replace("ceil(n / 2)", "⌈n/2⌉")
