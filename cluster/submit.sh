#!/usr/bin/env bash
# Submits one check to Slurm: an array with a task for each shard, and a job that merges their reports.
# Running the same command again resumes. See docs/clusters.md.
set -euo pipefail

usage="usage: [RINGCHECK=PROGRAM] $0 DIRECTORY SHARDS [SBATCH-OPTION]... -- ALGORITHM [CHECK-OPTION]..."

refuse() {
    printf 'error: %s\n' "$1" >&2
    exit 2
}

(($# >= 4)) || refuse "$usage"
directory=$1 shards=$2 shard_options=() merge_options=()
shift 2
while (($#)) && [[ $1 != -- ]]; do
    shard_options+=("$1")
    case $1 in
    -a | --array) refuse "write $1 and its value as one word, such as --array=0-63%8" ;;
    -a* | --array=*) ;;
    *) merge_options+=("$1") ;;
    esac
    shift
done
(($# >= 2)) || refuse "$usage"
shift
[[ $shards =~ ^[1-9][0-9]{0,6}$ ]] || refuse "SHARDS must be a number from 1 to 9999999, not '$shards'"
program=$(type -P -- "${RINGCHECK:-ringcheck}") || refuse "cannot find ${RINGCHECK:-ringcheck}; set RINGCHECK"
type -P sbatch >/dev/null || refuse "cannot find sbatch"
scripts=$(dirname -- "$(realpath -- "${BASH_SOURCE[0]}")")

# A mistake in the question must show now, and not in every task after hours in the queue.
for argument; do
    case ${argument%%=*} in
    --shard | --json | --checkpoint | --time-limit | --trace)
        refuse "leave out ${argument%%=*}: the jobs decide that" ;;
    esac
done
status=0
"$program" check "$@" --time-limit 0 >/dev/null || status=$?
((status == 3)) || refuse "\`check\` does not accept this question"

# The jobs run a copy of the program, so that a rebuild cannot change it between shards.
question() { printf '%s\0' "$shards" "$@"; }
directory=$(realpath -m -- "$directory")
[[ $directory != *[%\\]* ]] || refuse "Slurm would read the % or \\ in $directory as a pattern"
mkdir -p -- "$directory" || refuse "cannot create $directory"
if [[ -e $directory/question ]]; then
    question "$@" | cmp -s - "$directory/question" || refuse "$directory belongs to another question or shard count"
    cmp -s -- "$program" "$directory/ringcheck" || refuse "$directory belongs to another build of the program"
else
    [[ -z $(ls -A -- "$directory") ]] || refuse "$directory is not empty"
    mkdir -- "$directory"/{checkpoints,logs,reports}
    cp -- "$program" "$directory/ringcheck"
    question "$@" >"$directory/question"
fi
rm -f -- "$directory"/verdict.{txt,json}

# The question travels as the script's arguments, which no shell parses again.
submit() { sbatch --parsable --chdir="$directory" --open-mode=append "$@"; }
array=$(submit --array="0-$((shards - 1))" ${shard_options[@]+"${shard_options[@]}"} \
    "$scripts/shard.sbatch" "$shards" "$@")
array=${array%%;*}
merge=$(submit ${merge_options[@]+"${merge_options[@]}"} --dependency="afterany:$array" \
    --cpus-per-task=1 "$scripts/merge.sbatch")
printf 'shards: job %s\nmerge: job %s\nverdict: %s\n' "$array" "${merge%%;*}" "$directory/verdict.txt"
