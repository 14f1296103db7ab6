#!/bin/bash
# An array in which task K runs replicas K*R to K*R + R - 1 into DIRECTORY/task-K.h5, requeueing
# itself as needed. Submitted through jobs/submit, it is followed by merge.sbatch.
#   jobs/submit --array=0-99 ensemble DIRECTORY R -options_file jobs/cases/dipole-625.opts
#SBATCH --job-name=eddywalk-ensemble
#SBATCH --array=0-3
#SBATCH --time=01:00:00
#SBATCH --output=%x-%A_%a.log
#SBATCH --open-mode=append
#SBATCH --requeue
scripts=${EDDYWALK_SCRIPTS:-$(scontrol show job "$SLURM_JOB_ID" |
    sed -n 's|^ *Command=\(.*\)/[^/ ]*\.sbatch.*|\1|p' | head -n 1)}
# shellcheck source=jobs/common.sh
source "$scripts/common.sh" || exit 2

[[ ${2:-} =~ ^[1-9][0-9]*$ ]] || refuse "Usage: ensemble.sbatch DIRECTORY REPLICAS_PER_TASK OPTIONS..."
directory=$1 replicas=$2 task=$SLURM_ARRAY_TASK_ID
mkdir -p -- "$directory"
run_and_requeue "${@:3}" -replicas "$replicas" -first_replica $((task * replicas)) \
    -output "$directory/task-$task.h5"
