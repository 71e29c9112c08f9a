"""Runs of ringcheck, each kept in a cache so that a stopped remake resumes."""

import csv
import hashlib
import json
import shutil
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

# One line of ringcheck's output, from JSON or CSV.
Line = dict[str, Any]

RESULTS = Path(__file__).resolve().parent.parent
ROOT = RESULTS.parent
CLAIMS = ROOT / "proofs" / "claims"


class Runs:
    def __init__(self, binary: Path, cache: Path, limits: list[str]) -> None:
        self.binary, self.limits = binary.resolve(), limits
        # The instances that hold, but whose proof the checker has not accepted.
        self.uncertified: list[str] = []
        # Results of another build are never reused.
        self.folder = cache.resolve() / _digest([self.binary.read_bytes()])

    def text(self, *command: str | Path, stdin: str | None = None) -> str:
        words = [self.binary, *command]
        return subprocess.run(words, input=stdin, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout

    def breaks_its_goal(self, trace: Path) -> bool:
        return subprocess.run([self.binary, "replay", trace], stdout=subprocess.DEVNULL).returncode == 1

    def verify(self, claim: Path) -> list[Line]:
        return self.lines(["verify", claim.name], inputs=[claim])

    def grid(self, *arguments: object, inputs: Sequence[Path] = ()) -> list[Line]:
        """The rows of `check --csv`."""
        folder, text = self._search(["check", *arguments, "--csv"], inputs)
        return self._noted([_located(_typed(row), folder) for row in csv.DictReader(text.splitlines())])

    def lines(self, command: Sequence[object], inputs: Sequence[Path] = ()) -> list[Line]:
        folder, text = self._search([*command, "--json"], inputs)
        return self._noted([_located(json.loads(line), folder) for line in text.splitlines()])

    def _noted(self, lines: list[Line]) -> list[Line]:
        for line in (line for line in lines if line.get("certified") in (False, "false")):
            names = ("claim", "algorithm", "n", "f", "options", "switches")
            self.uncertified.append(", ".join(f"{name} {line[name]}" for name in names if line.get(name)))
        return lines

    def _search(self, command: Sequence[object], inputs: Sequence[Path]) -> tuple[Path, str]:
        """The folder and the output of a search that ran beside copies of `inputs`. An undecided one ends the program."""
        words = [str(word) for word in command]
        folder = self.folder / _digest([" ".join(words).encode(), *(path.read_bytes() for path in inputs)])
        saved = folder / "output"
        if not saved.exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir(parents=True)
            for path in inputs:
                shutil.copy(path, folder)
            print("ringcheck", *words, file=sys.stderr, flush=True)
            done = subprocess.run([self.binary, *words, *self.limits], cwd=folder, stdout=subprocess.PIPE)
            # From `check`, 1 is a violation, which hides an undecided row. From `verify`, it differs from the record.
            is_decided = words[0] == "check" and done.returncode == 1 and b",incomplete," not in done.stdout
            if done.returncode != 0 and not is_decided:
                sys.exit(f"{done.stdout.decode()}error: ringcheck {' '.join(words)} is undecided, or has failed")
            write(saved, done.stdout.decode())
        return folder, saved.read_text(encoding="utf-8")


def _typed(row: dict[str, str]) -> Line:
    options = dict(setting.split("=") for setting in row["options"].split())
    return {**row, "n": int(row["n"]), "f": int(row["f"]), "seconds": float(row["seconds"]), "options": options}


def _located(line: Line, folder: Path) -> Line:
    return {**line, "trace": folder / line["trace"]} if line.get("trace") else line


def _digest(parts: list[bytes]) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:16]


def stored(trace: Path | None) -> str | None:
    """The link from a page to its copy of a trace."""
    return f"counterexamples/{trace.name}" if trace else None


def store(page_folder: Path, traces: Iterable[Path]) -> None:
    """Leaves exactly these traces in a page's folder of counterexamples."""
    folder = page_folder / "counterexamples"
    folder.mkdir(parents=True, exist_ok=True)
    kept = {folder / trace.name: trace for trace in traces}
    for path, source in kept.items():
        write(path, source.read_text(encoding="utf-8"))
    for stale in set(folder.glob("*.json")) - set(kept):
        stale.unlink()


def write(path: Path, text: str) -> None:
    """Replaces a file at once, so that a crash leaves no part of one."""
    staged = path.with_name(f".{path.name}.part")
    staged.write_bytes(text.encode())
    staged.replace(path)
