# shellcheck shell=bash
# What the batch scripts share. Each finds this directory through EDDYWALK_SCRIPTS or by asking
# Slurm, because what Slurm runs is a copy of the script in its spool.

here=$(dirname "${BASH_SOURCE[0]}")
# shellcheck source=jobs/site.sh
source "$here/site.sh"
set -euo pipefail # only now: the module command often trips over these

readonly STOPPED_WITH_CHECKPOINT=75
PATH=${EDDYWALK_BIN:-$here/../build}:$PATH

refuse() {
    echo "$*" >&2
    exit 2
}

# exec_eddywalk RANKS OPTIONS...: replaces the shell, so that signals reach the launcher.
exec_eddywalk() {
    local ranks=$1 solver
    shift
    solver=$(command -v eddywalk) || refuse "Cannot find eddywalk: set EDDYWALK_BIN in site.sh."
    # Fewer ranks than the job has are packed on as few nodes as will hold them.
    local nodes=$(((ranks * SLURM_JOB_NUM_NODES + SLURM_NTASKS - 1) / SLURM_NTASKS))
    case $EDDYWALK_LAUNCHER in
    mpirun) exec mpirun -n "$ranks" "$solver" "$@" ;;
    srun) exec srun --mpi="$EDDYWALK_SRUN_MPI" --nodes="$nodes" --ntasks="$ranks" "$solver" "$@" ;;
    *) refuse "EDDYWALK_LAUNCHER must be mpirun or srun, not '$EDDYWALK_LAUNCHER'." ;;
    esac
}

this_job() {
    echo "${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}"
}

# Prints the seconds that the solver may run, or nothing if the job has no time limit.
# The solver watches the clock itself, since Slurm's warning signal is up to a minute out.
usable_seconds() {
    local pattern='^(([0-9]+)-)?(([0-9]+):)?([0-9]+):([0-9]+)$'
    [[ $(squeue --noheader --jobs="$(this_job)" --format=%L) =~ $pattern ]] || return 0
    local days=${BASH_REMATCH[2]:-0} hours=${BASH_REMATCH[4]:-0}
    local minutes=${BASH_REMATCH[5]} seconds=${BASH_REMATCH[6]}
    local left=$((((10#$days * 24 + 10#$hours) * 60 + 10#$minutes) * 60 + 10#$seconds))
    echo $((left - (EDDYWALK_MARGIN < left / 4 ? EDDYWALK_MARGIN : left / 4)))
}

# Starts or resumes a run, and requeues the job if the run stops short with a checkpoint.
run_and_requeue() {
    local seconds launcher status=0 cancelled=false
    seconds=$(usable_seconds)
    exec_eddywalk "$SLURM_NTASKS" -restart -checkpoint_every "$EDDYWALK_CHECKPOINT_EVERY" \
        ${seconds:+-max_walltime "$seconds"} "$@" &
    launcher=$!
    trap 'kill -USR1 "$launcher"' USR1
    # Slurm sends TERM on scancel, which is final, and on pre-emption, when it requeues by itself.
    trap 'cancelled=true' TERM
    while kill -0 "$launcher" 2>/dev/null; do
        wait "$launcher" || true # a signal ends the wait early
    done
    wait "$launcher" || status=$?

    if ((status != STOPPED_WITH_CHECKPOINT)) || $cancelled; then
        return "$status"
    elif ((${SLURM_RESTART_COUNT:-0} >= EDDYWALK_MOST_REQUEUES)); then
        echo "Stopping after $EDDYWALK_MOST_REQUEUES requeues. Submit again to go on." >&2
        return "$status"
    fi
    echo "Requeueing job $(this_job)."
    scontrol requeue "$(this_job)"
    return "$status" # never 0, which would release the jobs that wait for this one
}
