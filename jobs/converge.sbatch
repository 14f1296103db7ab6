#!/bin/bash
# A refinement study by eddywalk-converge, which estimates a run's total error. The job requeues
# itself until the study is done.
#   sbatch --ntasks=64 jobs/converge.sbatch -to 0.005 -options_file jobs/cases/plate.opts -output plate.h5
#SBATCH --job-name=eddywalk-converge
#SBATCH --time=01:00:00
#SBATCH --output=%x-%j.log
#SBATCH --open-mode=append
#SBATCH --requeue
scripts=${EDDYWALK_SCRIPTS:-$(scontrol show job "$SLURM_JOB_ID" |
    sed -n 's|^ *Command=\(.*\)/[^/ ]*\.sbatch.*|\1|p' | head -n 1)}
# shellcheck source=jobs/common.sh
source "$scripts/common.sh" || exit 2

# The tool starts the solver's ranks itself.
exec_eddywalk() {
    export EDDYWALK_LAUNCHER EDDYWALK_SRUN_MPI
    exec eddywalk-converge -ranks "$@"
}

run_and_requeue "$@"
