#!/usr/bin/env python3
"""Plants the faults of faults.toml in a copy of the engine, and fails if one leads to a certified "holds".

The copy is built once, with each fault behind an environment variable. Give parts of names to try only those faults.
"""

import collections
import json
import os
import pathlib
import subprocess
import sys
import tempfile
import tomllib

ROOT = pathlib.Path(__file__).resolve().parents[2]
WORK = ROOT / "target" / "planted-faults"
SOURCE = WORK / "source"
LIMITS = ["--threads", "1", "--time-limit", "60s", "--memory-limit", "3GiB"]
GUARD = (
    "std::convert::identity({{ use std::sync::LazyLock; "
    'static ON: LazyLock<bool> = LazyLock::new(|| std::env::var_os("{}").is_some()); *ON }})'
)

# What can come of a violated question. In the first three, the fault has misled the engine.
CERTIFIED, UNCERTIFIED, REFUSED = "FALSELY CERTIFIED", "holds, not certified", "refused by the checker"
VIOLATED, UNDECIDED, PANICKED = "violated", "undecided", "panicked"


def variable(fault):
    return "RINGCHECK_FAULT_" + "".join(letter if letter.isalnum() else "_" for letter in fault).upper()


def build(faults):
    """Only files that have changed are written, so a second build is quick."""
    names = subprocess.check_output(["git", "ls-files", "-z", "-co", "--exclude-standard"], cwd=ROOT, text=True)
    files = {name: (ROOT / name).read_bytes() for name in names.split("\0") if (ROOT / name).is_file()}
    for fault in faults:
        text = files.get(fault["file"], b"").decode()
        if text.count(fault["find"]) != 1:
            sys.exit(f"error: the text to find for `{fault['name']}` does not stand just once in {fault['file']}")
        put = fault["put"].replace("FAULT", GUARD.format(variable(fault["name"]))).replace("FOUND", fault["find"])
        files[fault["file"]] = text.replace(fault["find"], put).encode()
    for path in SOURCE.rglob("*"):
        if path.is_file() and str(path.relative_to(SOURCE)) not in files:
            path.unlink()
    for name, content in files.items():
        path = SOURCE / name
        if not path.is_file() or path.read_bytes() != content:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
    command = ["cargo", "build", "--locked", "--bin", "ringcheck", "--target-dir", WORK]
    if subprocess.run(command, cwd=SOURCE).returncode != 0:
        sys.exit("error: the copy with the faults does not build")


def ask(question, search, faults):
    without = ["--without", ",".join(search["without"])] if "without" in search else []
    environment = os.environ | {variable(name): "1" for name in faults + search.get("faults", [])}
    with tempfile.TemporaryDirectory() as folder:
        flags = [*without, *search.get("flags", []), *LIMITS, "--json", "--trace", f"{folder}/trace.json"]
        command = [WORK / "debug" / "ringcheck", "check", *question.split(), *flags]
        done = subprocess.run(command, cwd=SOURCE, env=environment, capture_output=True, text=True)
    if not done.stdout and "panicked" in done.stderr:
        return PANICKED
    if not done.stdout:
        sys.exit(f"error: `check {question}` gave no report:\n{done.stderr}")
    report = json.loads(done.stdout)
    if report["verdict"] == "holds":
        return CERTIFIED if report["certified"] else UNCERTIFIED
    if report["verdict"] == "violated":
        return VIOLATED
    return REFUSED if "the checker refuses" in report["reason"] else UNDECIDED


def main():
    table = tomllib.loads((ROOT / "benches" / "faults" / "faults.toml").read_text())
    build(table["fault"])
    wanted = [it for it in table["fault"] if "search" in it and any(word in it["name"] for word in sys.argv[1:] or [""])]
    questions = lambda fault: [question for group in fault["questions"] for question in table["questions"][group]]
    for question in sorted({question for fault in wanted for question in questions(fault)}):
        if ask(question, {}, []) != VIOLATED:
            sys.exit(f"error: `check {question}` is not violated without a fault")
    worst = collections.Counter()
    for fault in wanted:
        search = table["searches"][fault["search"]]
        outcomes = collections.Counter(ask(question, search, [fault["name"]]) for question in questions(fault))
        worst[next((it for it in (CERTIFIED, UNCERTIFIED, REFUSED) if outcomes[it]), "misled no search")] += 1
        print(f"{fault['name']:<50}{'; '.join(f'{count} {it}' for it, count in sorted(outcomes.items()))}", flush=True)
    print(f"\n{len(wanted)} faults, by the worst that came of each:")
    for outcome, count in sorted(worst.items()):
        print(f"  {count:>3}  {outcome}")
    sys.exit(1 if worst[CERTIFIED] else 0)


if __name__ == "__main__":
    main()
