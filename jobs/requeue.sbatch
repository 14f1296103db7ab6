#!/bin/bash
# A run of any length: it checkpoints before each time limit and requeues itself until it is done.
#   sbatch --ntasks=64 jobs/requeue.sbatch -options_file jobs/cases/plate.opts -output plate.h5
#SBATCH --job-name=eddywalk
#SBATCH --time=01:00:00
#SBATCH --output=%x-%j.log
#SBATCH --open-mode=append
#SBATCH --requeue
scripts=${EDDYWALK_SCRIPTS:-$(scontrol show job "$SLURM_JOB_ID" |
    sed -n 's|^ *Command=\(.*\)/[^/ ]*\.sbatch.*|\1|p' | head -n 1)}
# shellcheck source=jobs/common.sh
source "$scripts/common.sh" || exit 2

run_and_requeue "$@"
