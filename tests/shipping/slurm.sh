#!/bin/bash
# Usage: slurm.sh PROGRAM
# Runs the array job script on a one-node Slurm on loopback. The daemons are this script's own, with their key,
# configuration and state in the scratch folder, and end with it. No other Slurm is asked anything.
KILN=$(realpath "$1")
. "$(dirname "$0")/checks.sh"
unset "${!SLURM_@}" "${!SBATCH_@}"
export KILN SLURM_CONF=$scratch/slurm.conf PATH=$PATH:/usr/sbin

# The daemons listen on the address of the machine's name.
node=$(hostname -s)
address=$(getent ahostsv4 "$(hostname)" | awk 'NR == 1 { print $1 }') || true
[[ $address == 127.* ]] || fail "$(hostname) must resolve to a loopback address, so that Slurm listens nowhere else"

port=26817
while ss -Htan | grep -qE ":($port|$((port + 1))) "; do
    port=$((port + 2))
done

mkdir state spool
cat >slurm.conf <<END
ClusterName=kiln-test
SlurmctldHost=$node($address)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$scratch/munge.socket
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/pgid
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=$node NodeAddr=$address CPUs=2
PartitionName=test Nodes=$node Default=YES MaxTime=5
END

daemons=()
start() {
    "$@" >"$1.log" 2>&1 &
    daemons=($! "${daemons[@]}")
}

wait_until() {
    for _ in $(seq 120); do
        ! "$@" >/dev/null 2>&1 || return 0
        sleep 0.5
    done
    return 1
}

node_is_idle() {
    [ "$(sinfo --noheader --format=%T)" = idle ]
}

stop() {
    local status=$?
    [ $status = 0 ] || tail -n 15 ./*.log
    if [ -n "${job_may_run:-}" ]; then
        scancel --partition=test && wait_until node_is_idle || true
    fi
    for daemon in "${daemons[@]}"; do
        kill "$daemon" 2>/dev/null && wait "$daemon" || true
    done
    rm -rf "$scratch"
    exit $status
}
trap stop EXIT

# munged wants its socket where every user can reach it.
chmod 755 "$scratch"
mungekey --create --keyfile="$scratch/munge.key"
start munged --foreground --key-file="$scratch/munge.key" --socket="$scratch/munge.socket" \
    --pid-file="$scratch/munged.pid" --seed-file="$scratch/munged.seed" --origin="$address"
wait_until test -S munge.socket || fail "munged did not start"
start slurmctld -D
start slurmd -D -N "$node"
wait_until node_is_idle || fail "Slurm did not start"
[ "$(ss -Htln | grep -cE " $address:($port|$((port + 1))) ")" = 2 ] || fail "Slurm does not listen on loopback alone"

# run_array RANGE gives the job's exit status.
run_array() {
    rm -f kiln-*.log
    job_may_run=yes
    timeout 240 sbatch --wait --array="$1" "$source/tools/kiln-batch.sbatch" colors.csv -o shards --size 32
}

expect_totals() {
    local totals
    totals=$(cat kiln-*.log | awk '/ baked, / { b += $1; c += $3; f += $7; n++ } END { print n, b, c, f }')
    [ "$totals" = "$1" ] || fail "tasks, baked, up to date and failed are $totals, not $1"
}

{
    echo recipe,name,seed,brick_color
    for row in $(seq 60); do
        printf 'bricks,wall %d,%d,#%06x\n' "$row" $((row / 20)) $((row * 270001))
    done
} >colors.csv
quietly "$KILN" batch colors.csv -o whole --size 32

run_array 1-4 || fail "the array job failed"
expect_totals "4 60 0 0"
quietly diff -r whole shards

echo "Again in other shards, with a row lost and a bad one added"
rm -r "shards/wall 7"
echo 'bricks,bad,1,no colour' >>colors.csv
! run_array 0-2 || fail "the bad row did not fail the job"
expect_totals "3 1 59 1"
quietly diff -r whole shards
echo "2 passed, 0 failed"
