#!/usr/bin/env bash
# Runs a bash script beside a one-node Slurm cluster, whose files go in ./slurm.
# Start it in new network, PID and host-name namespaces: the daemons end when it does.
set -euo pipefail
(($$ == 1)) || { echo "not in a PID namespace of its own" >&2; exit 1; }
PATH=$PATH:/usr/sbin:/sbin
for tool in slurmctld slurmd sbatch scontrol squeue sinfo scancel ip; do
    type -P "$tool" >/dev/null || { echo "$tool is not installed" >&2; exit 1; }
done

# Slurm resolves even 127.0.0.1 only if some device other than loopback has an address.
hostname localhost
ip link set lo up
ip link add veth0 type veth peer name veth1
ip address add 192.0.2.1/24 dev veth0
ip link set veth0 up
ip link set veth1 up

home=$PWD/slurm
mkdir -p "$home"/{state,spool}
export SLURM_CONF=$home/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
DefMemPerCPU=200
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=cred_expire=5
ReturnToService=2
MaxArraySize=4
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=2000
PartitionName=main Nodes=localhost Default=YES State=UP
CONF
slurmctld -D >"$home/slurmctld.log" 2>&1 &
slurmd -D -N localhost >"$home/slurmd.log" 2>&1 &

wait_for() {
    local deadline=$((SECONDS + 240))
    until "$@"; do
        if ((SECONDS > deadline)); then
            { echo "gave up waiting for: $*"; squeue; tail -n 20 "$home"/*.log; } >&2
            exit 1
        fi
        sleep 0.2
    done
}
node_is_idle() { [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; }
wait_for node_is_idle
eval "$1"
