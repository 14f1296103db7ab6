# shellcheck shell=bash
# Functions that launch and requeue the solver under Slurm. A batch script finds this directory
# through EDDYWALK_SCRIPTS or scontrol, because Slurm runs a copy of the script from its spool.

here=$(dirname "${BASH_SOURCE[0]}")
# shellcheck source=jobs/site.sh
source "$here/site.sh"
set -euo pipefail # This follows site.sh, because the module command often fails under it.

readonly STOPPED_WITH_CHECKPOINT=75
PATH=${EDDYWALK_BIN:-$here/../build}:$PATH

refuse() {
    echo "$*" >&2
    exit 2
}

# With --export=NONE, srun would not pass the variables of site.sh to the ranks.
export SLURM_EXPORT_ENV=ALL

# Prints the job's number of ranks. Slurm does not always set SLURM_NTASKS, and
# SLURM_TASKS_PER_NODE has the form 4(x2),3.
job_ranks() {
    local sum=${SLURM_NTASKS:-$SLURM_TASKS_PER_NODE}
    sum=${sum//(x/*(}
    echo $((${sum//,/+}))
}

# exec_eddywalk RANKS OPTIONS...: replaces the shell, so that signals reach the launcher.
exec_eddywalk() {
    local ranks=$1 solver all
    shift
    solver=$(command -v eddywalk) || refuse "Cannot find eddywalk: set EDDYWALK_BIN in site.sh."
    # Fewer ranks than the job has are packed on as few nodes as will hold them.
    all=$(job_ranks)
    local nodes=$(((ranks * SLURM_JOB_NUM_NODES + all - 1) / all))
    # The launcher of another MPI would start separate copies, which the solver then refuses.
    export EDDYWALK_EXPECTED_RANKS=$ranks
    case $EDDYWALK_LAUNCHER in
    mpirun) exec mpirun -n "$ranks" "$solver" "$@" ;;
    srun)
        # Without --wait, the others would wait for ever for a rank that died before MPI started.
        exec srun --mpi="$EDDYWALK_SRUN_MPI" --wait=30 --nodes="$nodes" --ntasks="$ranks" \
            "$solver" "$@"
        ;;
    *) refuse "EDDYWALK_LAUNCHER must be mpirun or srun, not '$EDDYWALK_LAUNCHER'." ;;
    esac
}

# run_eddywalk RANKS OPTIONS...: runs the solver as a child and forwards signals to it. It returns
# the solver's own exit status, since MPICH's launcher exits with 0 after forwarding a signal.
# Slurm sends TERM on scancel, and when a pre-empted job's grace time is over.
cancelled=false
run_eddywalk() {
    local launcher status=0 status_file
    status_file=$(mktemp)
    EDDYWALK_STATUS_FILE=$status_file exec_eddywalk "$@" &
    launcher=$!
    trap 'kill -USR1 "$launcher" || true' USR1
    trap 'cancelled=true; kill -USR1 "$launcher" 2>/dev/null || true' TERM INT
    while kill -0 "$launcher" 2>/dev/null; do
        wait "$launcher" || true # a signal ends the wait early
    done
    wait "$launcher" || status=$?
    if ((status == 0)) && [[ -s $status_file ]]; then status=$(<"$status_file"); fi
    rm -f "$status_file"
    return "$status"
}

this_job() {
    echo "${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}"
}

# job_field NAME: prints that field of `scontrol show job`, or nothing.
job_field() {
    { scontrol show job "$(this_job)" || true; } | sed -n "s/^\(.* \)\?$1=\([^ ]*\).*/\2/p" |
        head -n 1
}

# Prints the seconds that the job has left, or nothing if it has no limit. Fails if it is unknown.
seconds_left() {
    local pattern='^(([0-9]+)-)?(([0-9]+):)?([0-9]+):([0-9]+)$' left end
    # A user's SQUEUE_PARTITION and the like would hide the job.
    left=$(unset "${!SQUEUE_@}" && squeue --noheader --jobs="$(this_job)" --format=%L) || true
    [[ $left != UNLIMITED ]] || return 0
    if [[ $left =~ $pattern ]]; then
        local days=${BASH_REMATCH[2]:-0} hours=${BASH_REMATCH[4]:-0}
        local minutes=${BASH_REMATCH[5]} seconds=${BASH_REMATCH[6]}
        echo $((((10#$days * 24 + 10#$hours) * 60 + 10#$minutes) * 60 + 10#$seconds))
        return
    fi
    end=${SLURM_JOB_END_TIME:-$(SLURM_TIME_FORMAT=%s job_field EndTime)}
    [[ $end =~ ^[0-9]+$ ]] && echo $((end - $(date +%s)))
}

# Prints the seconds that the solver may run, or nothing if there is no limit.
# The solver watches the clock itself, since Slurm's warning signal can be a minute off.
usable_seconds() {
    local left
    if ! left=$(seconds_left); then
        echo "Warning: Slurm does not tell this job's time limit, so it may end without a last" \
            "checkpoint and without a requeue; give the solver -max_walltime." >&2
    elif [[ $left ]]; then
        left=$((left - (EDDYWALK_MARGIN < left / 4 ? EDDYWALK_MARGIN : left / 4)))
        echo $((left > 1 ? left : 1))
    fi
}

# During a pre-empted job's grace time only its steps get TERM, which under mpirun ends the run at
# once. The exit status therefore does not show the pre-emption.
is_preempted() {
    [[ $(job_field PreemptTime) =~ [0-9] ]]
}

# Starts or resumes a run, and requeues the job if the run stops short with a checkpoint.
run_and_requeue() {
    local seconds status=0
    seconds=$(usable_seconds)
    run_eddywalk "$(job_ranks)" -restart -checkpoint_every "$EDDYWALK_CHECKPOINT_EVERY" \
        ${seconds:+-max_walltime "$seconds"} "$@" || status=$?

    if ((status == 0)) || $cancelled || { ((status != STOPPED_WITH_CHECKPOINT)) && ! is_preempted; }; then
        return "$status"
    elif ((${SLURM_RESTART_COUNT:-0} >= EDDYWALK_MOST_REQUEUES)); then
        echo "Stopping after $EDDYWALK_MOST_REQUEUES requeues. Submit again to go on." >&2
        return "$status"
    fi
    echo "Requeueing job $(this_job)."
    scontrol requeue "$(this_job)"
    return "$status" # never 0, which would release the jobs that wait for this one
}
