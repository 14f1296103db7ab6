#!/bin/bash
# Merges the results of the tasks of ensemble.sbatch into DIRECTORY/merged.h5.
#   sbatch --dependency=afterok:ARRAY_JOB jobs/merge.sbatch DIRECTORY
#SBATCH --job-name=eddywalk-merge
#SBATCH --ntasks=1
#SBATCH --time=00:30:00
#SBATCH --output=%x-%j.log
#SBATCH --kill-on-invalid-dep=yes
scripts=${EDDYWALK_SCRIPTS:-$(scontrol show job "$SLURM_JOB_ID" |
    sed -n 's|^ *Command=\(.*\)/[^/ ]*\.sbatch.*|\1|p' | head -n 1)}
# shellcheck source=jobs/common.sh
source "$scripts/common.sh" || exit 2

(($# == 1)) || refuse "Usage: merge.sbatch DIRECTORY"
# The pattern leaves out the checkpoints that lie beside the results.
shopt -s extglob
# An earlier merge holds nothing that the tasks do not, so it may be replaced.
eddywalk-merge "$1"/task-+([0-9]).h5 -output "$1/merged.h5" -overwrite
