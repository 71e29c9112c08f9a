"""Runs of ringcheck, each kept in a cache so that a stopped remake resumes."""

import hashlib
import json
import shutil
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

# One line of ringcheck's JSON output.
Line = dict[str, Any]

RESULTS = Path(__file__).resolve().parent.parent
ROOT = RESULTS.parent
CLAIMS = ROOT / "proofs" / "claims"


class Runs:
    def __init__(self, binary: Path, cache: Path, limits: list[str]) -> None:
        self.binary, self.limits = binary.resolve(), limits
        # Results of another build are never reused.
        self.folder = cache.resolve() / _digest([self.binary.read_bytes()])

    def text(self, *command: str | Path) -> str:
        return subprocess.run([self.binary, *command], stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout

    def verify(self, claim: Path) -> list[Line]:
        return self.lines(["verify", claim.name], inputs=[claim])

    def lines(self, command: Sequence[object], inputs: Sequence[Path] = ()) -> list[Line]:
        """The output of a search that ran beside copies of `inputs`. An undecided one ends the program."""
        words = [str(word) for word in command]
        folder = self.folder / _digest([" ".join(words).encode(), *(path.read_bytes() for path in inputs)])
        saved = folder / "output.jsonl"
        if not saved.exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir(parents=True)
            for path in inputs:
                shutil.copy(path, folder)
            print("ringcheck", *words, file=sys.stderr, flush=True)
            done = subprocess.run([self.binary, *words, *self.limits, "--json"], cwd=folder, stdout=subprocess.PIPE)
            # From `check`, 1 is a violation. From `verify`, it is an outcome that differs from the record.
            if done.returncode not in ((0, 1) if words[0] == "check" else (0,)):
                sys.exit(f"{done.stdout.decode()}error: ringcheck {' '.join(words)} exited with {done.returncode}")
            write(saved, done.stdout.decode())
        lines = [json.loads(line) for line in saved.read_text(encoding="utf-8").splitlines()]
        return [{**line, "trace": folder / line["trace"]} if line.get("trace") else line for line in lines]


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
