#!/bin/bash
# One run that fits its time limit.
#   sbatch --ntasks=64 jobs/single.sbatch -options_file jobs/cases/paper.opts -output paper.h5
#SBATCH --job-name=eddywalk
#SBATCH --time=01:00:00
#SBATCH --output=%x-%j.log
scripts=${EDDYWALK_SCRIPTS:-$(scontrol show job "$SLURM_JOB_ID" |
    sed -n 's|^ *Command=\(.*\)/[^/ ]*\.sbatch.*|\1|p' | head -n 1)}
# shellcheck source=jobs/common.sh
source "$scripts/common.sh" || exit 2

run_eddywalk "$(job_ranks)" "$@"
