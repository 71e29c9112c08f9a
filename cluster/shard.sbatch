#!/usr/bin/env bash
#SBATCH --job-name=ringcheck
#SBATCH --output=logs/shard-%a.log
#SBATCH --requeue
#SBATCH --signal=B:USR1@120
# One shard, as submit.sh starts it: the arguments are the number of shards, then the question.
set -u

shards=$1 index=$SLURM_ARRAY_TASK_ID
shift
checkpoint=checkpoints/$index
classes_saved() { grep -os '"classes_done":[1-9][0-9]*' "$checkpoint/checkpoint"; }

# Not every cluster shows a job's memory as a control group. The user's own limit wins.
limits=() megabytes=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * ${SLURM_CPUS_ON_NODE:-1}))}
if ((megabytes > 0)) && [[ " $*" != *" --memory-limit"* ]]; then
    limits+=(--memory-limit "$((megabytes * 768))KiB")
fi
if [[ " $*" != *" --threads"* ]]; then
    limits+=(--threads "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}")
fi

# USR1 warns of the wall time. TERM is a requeue, a preemption or scancel, and Slurm decides what follows.
search='' out_of_time=false before=$(classes_saved)
trap 'out_of_time=true; kill -TERM "$search" 2>/dev/null' USR1
trap 'kill -TERM "$search" 2>/dev/null' TERM
report=reports/.$index.$SLURM_JOB_ID
./ringcheck check "$@" ${limits[@]+"${limits[@]}"} --shard "$index/$shards" --checkpoint "$checkpoint" --json >"$report" &
search=$!
# A trapped signal ends `wait` before the search has ended.
while kill -0 "$search" 2>/dev/null; do wait "$search"; done
wait "$search"
status=$?

case $status in
0 | 1 | 3) mv -- "$report" "reports/$index.json" ;;
*) rm -f -- "$report" ;;
esac
if $out_of_time && ((status == 3)); then
    if [[ $(classes_saved) == "$before" ]]; then
        echo "not requeued: no class was finished in this job's time; ask for more time" >&2
    else
        scontrol requeue "${SLURM_ARRAY_JOB_ID}_$index"
    fi
fi
exit "$status"
