#!/usr/bin/env bash
#SBATCH --job-name=ringcheck-merge
#SBATCH --output=logs/merge.log
#SBATCH --requeue
# Merges whatever the shards left, as submit.sh starts it. A shard that failed makes it incomplete.
set -u
shopt -s nullglob

# The empty file turns "no reports at all" into a verdict of incomplete.
reports=(reports/*.json)
((${#reports[@]})) || reports=(/dev/null)
./ringcheck merge --json "${reports[@]}" >verdict.json
./ringcheck merge "${reports[@]}" >verdict.part 2>&1
status=$?
echo "exit code $status" >>verdict.part
mv verdict.part verdict.txt
exit "$status"
