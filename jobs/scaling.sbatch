#!/bin/bash
# A strong-scaling sweep: the same run on 1, 2, 4, ... ranks and on all of the job's, each leaving
# DIRECTORY/ranks-N.csv for `bench/scaling table`. EDDYWALK_FEWEST_RANKS sets the first count.
#   sbatch --ntasks=256 jobs/scaling.sbatch DIRECTORY -options_file jobs/cases/dipole-625.opts
#SBATCH --job-name=eddywalk-scaling
#SBATCH --exclusive
#SBATCH --time=01:00:00
#SBATCH --output=%x-%j.log
scripts=${EDDYWALK_SCRIPTS:-$(scontrol show job "$SLURM_JOB_ID" |
    sed -n 's|^ *Command=\(.*\)/[^/ ]*\.sbatch.*|\1|p' | head -n 1)}
# shellcheck source=jobs/common.sh
source "$scripts/common.sh" || exit 2

[[ ${1:--} != -* ]] || refuse "Usage: scaling.sbatch DIRECTORY OPTIONS..."
directory=$1
shift
mkdir -p "$directory"

counts=() all=$(job_ranks)
for ((ranks = ${EDDYWALK_FEWEST_RANKS:-1}; 0 < ranks && ranks < all; ranks *= 2)); do
    counts+=("$ranks")
done
for ranks in "${counts[@]}" "$all"; do
    stem=$directory/ranks-$ranks
    run_eddywalk "$ranks" "$@" -output "$stem.h5" -profile "$stem.csv"
done
