# shellcheck shell=bash
# Splits the shards into job arrays that the cluster accepts. submit.sh sources this.

# Every index of an array is below this, and so is its number of tasks.
array_size() {
    local config size=1001 tasks
    config=$(scontrol show config 2>/dev/null) || true
    [[ $config =~ MaxArraySize\ *=\ *([0-9]+) ]] && size=${BASH_REMATCH[1]}
    [[ $config =~ max_array_tasks=([0-9]+) ]] && tasks=${BASH_REMATCH[1]} && ((tasks < size)) && size=$tasks
    ((size > 0)) || refuse "this cluster allows no job arrays"
    echo "$size"
}

# plan_arrays SHARDS SELECTION prints a line for each array: its first shard, and its value for --array.
# SELECTION is the user's own --array, in numbers of shards. It may be empty.
plan_arrays() {
    local shards=$1 selection=${2%%%*} size items item offset tasks first last step
    local throttle=${2#"$selection"} number='(0|[1-9][0-9]{0,6})'
    size=$(array_size) || exit
    IFS=, read -ra items <<<"${selection:-0-$((shards - 1))}"
    for ((offset = 0; offset < shards; offset += size)); do
        tasks=''
        for item in "${items[@]}"; do
            [[ $item =~ ^$number(-$number(:([1-9][0-9]{0,6}))?)?$ ]] || refuse "cannot read '$item' in --array"
            first=${BASH_REMATCH[1]} last=${BASH_REMATCH[3]:-$first} step=${BASH_REMATCH[5]:-1}
            ((first <= last && last < shards)) || refuse "--array has '$item', and the shards are 0-$((shards - 1))"
            ((first >= offset)) || first=$((first + (offset - first + step - 1) / step * step))
            ((last < offset + size)) || last=$((offset + size - 1))
            ((first <= last)) || continue
            tasks+=,$((first - offset))
            ((first == last)) || tasks+=-$((last - offset))
            ((first == last || step == 1)) || tasks+=:$step
        done
        [[ -z $tasks ]] || echo "$offset ${tasks#,}$throttle"
    done
}
