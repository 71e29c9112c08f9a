#!/usr/bin/env bash
#SBATCH --job-name=ringcheck
#SBATCH --output=logs/shard-%a.log
#SBATCH --requeue
#SBATCH --signal=B:USR1@120
# One shard, as submit.sh starts it. The first argument is the number of shards, with +OFFSET if the
# array's task 0 is not shard 0. The others are the question.
set -u

shards=${1%+*} index=$SLURM_ARRAY_TASK_ID
[[ $1 != *+* ]] || index=$((index + ${1#*+}))
shift
[[ ! -e decided ]] || exit 3
work_saved() {
    grep -os '"classes_done":[1-9][0-9]*' "reports/$index.json"
    echo "checkpoints/$index"/notes-*
}

# Not every cluster shows a job's memory as a control group. The user's own limit wins.
# If Slurm gives both figures, one is inherited from another job, and only the lower is safe.
limits=() megabytes=$((${SLURM_MEM_PER_CPU:-0} * ${SLURM_CPUS_ON_NODE:-1})) per_node=${SLURM_MEM_PER_NODE:-0}
if ((per_node > 0 && (megabytes == 0 || per_node < megabytes))); then megabytes=$per_node; fi
if ((megabytes > 0)) && [[ " $*" != *" --memory-limit"* ]]; then
    limits+=(--memory-limit "$((megabytes * 768))KiB")
fi
if [[ " $*" != *" --threads"* ]]; then
    limits+=(--threads "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}")
fi

# USR1 warns of the wall time. TERM is a requeue, a preemption or scancel, and Slurm decides what follows.
search='' out_of_time=false before=$(work_saved)
trap 'out_of_time=true; kill -TERM "$search" 2>/dev/null' USR1
trap 'kill -TERM "$search" 2>/dev/null' TERM HUP USR2 XCPU
report=reports/.$index.$SLURM_JOB_ID
./ringcheck check "$@" ${limits[@]+"${limits[@]}"} --shard "$index/$shards" --checkpoint "checkpoints/$index" --json >"$report" &
search=$!
# A trapped signal ends `wait` before the search has ended.
while kill -0 "$search" 2>/dev/null; do wait "$search"; done
wait "$search"
status=$?

case $status in
0 | 1 | 3) mv -- "$report" "reports/$index.json" ;;
*) rm -f -- "$report" ;;
esac
# A counterexample for each n settles the question, and the merge waits only for the other shards to end.
if ((status == 1)) && ! grep -q '"conclusive":false' "reports/$index.json"; then
    : >decided
    mapfile -t arrays < <(grep -svx "$SLURM_ARRAY_JOB_ID" jobs)
    scancel ${arrays[@]+"${arrays[@]}"} "$SLURM_ARRAY_JOB_ID"
fi
# Over a range, one n may be violated and a later one unfinished.
if $out_of_time && ((status == 1 || status == 3)) && grep -q '"verdict":"incomplete"' "reports/$index.json"; then
    if [[ $(work_saved) == "$before" ]]; then
        echo "not requeued: no work was saved in this job's time; ask for more time" >&2
    else
        scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
    fi
fi
exit "$status"
