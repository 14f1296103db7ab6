# shellcheck shell=bash
# The settings of your cluster. Edit them once; the environment overrides the EDDYWALK_ values.

# The modules that eddywalk was built with, and a Python with h5py.
# module load gcc openmpi hdf5 petsc fftw python

# Defaults for sbatch, which jobs/submit applies.
# export SBATCH_ACCOUNT=myproject SBATCH_PARTITION=compute

# The directory of eddywalk and its tools. If empty: the build beside these scripts, then PATH.
: "${EDDYWALK_BIN:=}"

# mpirun or srun. `srun --mpi=list` shows the interfaces through which srun can start MPI.
: "${EDDYWALK_LAUNCHER:=mpirun}"
: "${EDDYWALK_SRUN_MPI:=pmix}"

# The seconds between checkpoints, and the seconds reserved before the time limit for the last one.
: "${EDDYWALK_CHECKPOINT_EVERY:=900}"
: "${EDDYWALK_MARGIN:=300}"

# A run that needs more requeues than this stops, rather than spend an allocation unwatched.
: "${EDDYWALK_MOST_REQUEUES:=100}"
