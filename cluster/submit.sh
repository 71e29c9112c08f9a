#!/usr/bin/env bash
# Submits one check to Slurm: arrays with a task for each shard, and a job that merges their reports.
# Running the same command again resumes. See docs/clusters.md.
set -euo pipefail

usage="usage: [RINGCHECK=PROGRAM] $0 DIRECTORY SHARDS [SBATCH-OPTION]... -- ALGORITHM [CHECK-OPTION]..."

refuse() {
    printf 'error: %s\n' "${1//[[:cntrl:]]/?}" >&2
    exit 2
}

(($# >= 4)) || refuse "$usage"
directory=$1 shards=$2 selection='' options=()
shift 2
while (($#)) && [[ $1 != -- ]]; do
    case $1 in
    -a | --array) refuse "write $1 and its value as one word, such as --array=0-63%8" ;;
    --array=*) selection=${1#*=} ;;
    -a*) selection=${1#-a} ;;
    *) options+=("$1") ;;
    esac
    shift
done
(($# >= 2)) || refuse "$usage"
shift
[[ $shards =~ ^[1-9][0-9]{0,6}$ ]] || refuse "SHARDS must be a number from 1 to 9999999, not '$shards'"
program=$(type -P -- "${RINGCHECK:-ringcheck}") || refuse "cannot find ${RINGCHECK:-ringcheck}; set RINGCHECK"
type -P sbatch >/dev/null || refuse "cannot find sbatch"
scripts=$(dirname -- "$(realpath -- "${BASH_SOURCE[0]}")")
# shellcheck source=cluster/arrays.sh
source "$scripts/arrays.sh"
arrays=$(plan_arrays "$shards" "$selection")

# A mistake in the question must show now, and not in every task after hours in the queue.
for argument; do
    case ${argument%%=*} in
    --shard | --json | --checkpoint | --time-limit | --trace)
        refuse "leave out ${argument%%=*}: the jobs decide that" ;;
    esac
done
status=0
report=$("$program" check "$@" --time-limit 0) || status=$?
[[ $status == 3 && -n $report ]] || refuse "\`check\` does not accept this question"
# The report names the script as it was given, and then what it loads.
named=$(sed -n '/^  script  */{s///p;q;}' <<<"$report")
script=$named
for argument; do
    if [[ -f $argument && $named == "$argument, which loads "* ]]; then script=$argument; fi
done

# The jobs run copies of the program and of a script, so that no rebuild or edit changes them between shards.
asked=() frozen=''
for argument; do
    if [[ -n $script && $argument == "$script" ]]; then asked+=(script.frozen); else asked+=("$argument"); fi
done
if [[ -n $script ]]; then
    [[ -f $script ]] || refuse "cannot copy $script: give it a plainer name"
    frozen=$("$program" freeze -- "$script") || refuse "cannot copy $script"
fi

question() { printf '%s\0' "$shards" "${asked[@]}"; }
directory=$(realpath -m -- "$directory")
[[ $directory != *[%\\]* ]] || refuse "Slurm would read the % or \\ in $directory as a pattern"
mkdir -p -- "$directory" || refuse "cannot create $directory"
if [[ -e $directory/question ]]; then
    question | cmp -s - "$directory/question" || refuse "$directory belongs to another question or shard count"
    cmp -s -- "$program" "$directory/ringcheck" || refuse "$directory belongs to another build of the program"
    [[ -z $script || $(<"$directory/script.frozen") == "$frozen" ]] ||
        refuse "$directory belongs to another version of $script"
else
    # An attempt that Slurm refused leaves its mark and no question, so any question may follow it.
    [[ -e $directory/.unsubmitted || -z $(ls -A -- "$directory") ]] || refuse "$directory is not empty"
    : >"$directory/.unsubmitted"
    rm -rf -- "$directory"/{checkpoints,logs,reports,script.frozen,ringcheck}
    mkdir -- "$directory"/{checkpoints,logs,reports}
    cp -- "$program" "$directory/ringcheck"
    [[ -z $script ]] || printf '%s\n' "$frozen" >"$directory/script.frozen"
fi
rm -f -- "$directory"/{verdict.txt,verdict.json,decided}
: >"$directory/jobs"

# Inside another allocation, these would reach the jobs and describe the wrong one.
unset SLURM_MEM_PER_NODE SLURM_MEM_PER_CPU SLURM_CPUS_PER_TASK
submitted=()
trap '((${#submitted[@]} == 0)) || scancel "${submitted[@]}"' EXIT
submit() {
    local job
    job=$(sbatch --parsable --chdir="$directory" --open-mode=append "$@" </dev/null) ||
        refuse "Slurm refused a job, so none is left in the queue; try fewer shards or other options"
    echo "${job%%;*}"
}

# The question travels as the script's arguments, which no shell parses again.
while read -r offset tasks; do
    own=() share=$shards
    if ((offset > 0)); then share+=+$offset log=shard-$offset+%a.log; else log=shard-%a.log; fi
    # A limit on the tasks that run at once is for one array, so the arrays take turns.
    if [[ $tasks == *%* ]] && ((${#submitted[@]})); then own=(--dependency="afterany:${submitted[-1]}"); fi
    job=$(submit --array="$tasks" --output="logs/$log" ${options[@]+"${options[@]}"} ${own[@]+"${own[@]}"} \
        "$scripts/shard.sbatch" "$share" "${asked[@]}")
    submitted+=("$job")
    echo "$job" >>"$directory/jobs"
done <<<"$arrays"
merge=$(submit ${options[@]+"${options[@]}"} --dependency="afterany$(printf ':%s' "${submitted[@]}")" \
    --cpus-per-task=1 "$scripts/merge.sbatch")
trap - EXIT
question >"$directory/question"
rm -f -- "$directory/.unsubmitted"
# A shard may have found a counterexample before the last array was there to be cancelled.
[[ ! -e $directory/decided ]] || scancel "${submitted[@]}"
printf 'shards: job %s\n' "${submitted[@]}"
printf 'merge: job %s\nverdict: %s\n' "$merge" "${directory//[[:cntrl:]]/?}/verdict.txt"
