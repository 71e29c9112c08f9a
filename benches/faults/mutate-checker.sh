#!/usr/bin/env bash
# Changes the checker in one place at a time, and lists the changes that its own tests do not notice.
# It needs cargo-mutants and prlimit. Arguments go to cargo-mutants, as in `--file '**/rules/*.rs'` or `--shard 0/8`.
set -euo pipefail
cd "$(dirname "$0")/../.."

# A changed checker may loop or fill the memory. A limit on CPU time, unlike one on the clock, ignores the machine's load.
limits='"prlimit", "--cpu=60", "--as=3000000000"'
# The quickest tests come first, and the first group that fails is the last.
groups='$0 forged_ counts:: census:: stand_ins:: rely:: relative:: resets:: && $0 soundness:: && $0 exhaustion:: damaged::'
# For a part of the checker, TESTS can name the tests that concern it.
[ -z "${TESTS:-}" ] || groups="\$0 $TESTS"
runner="target.'cfg(unix)'.runner = [$limits, 'sh', '-c', '$groups']"
# The build is most of the cost of a mutant, and small units keep it incremental.
profile='profile.dev.package.ringcheck-checker.opt-level = 1'

mkdir -p target
export CARGO_MUTANTS_OUTPUT="${CARGO_MUTANTS_OUTPUT:-target}" RUST_BACKTRACE=0
exec cargo mutants --package ringcheck-checker --timeout 1200 --shuffle \
    --cargo-arg=--test=all --cargo-arg=--config="$runner" --cargo-arg=--config="$profile" "$@"
