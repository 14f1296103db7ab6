// Checks and locks the result file before a run, and reads what a previous run left in it.
#pragma once

#include "driver/job.h"
#include "store/lock.h"
#include "store/previous_run.h"

typedef struct {
    Path result;          // the path of -output, after following a symbolic link
    Lock lock;            // held by rank 0, except in a dry run
    PreviousRun previous; // read only for -restart
} OutputLock;

// Collective. Refuses (BAD_INPUT) an output that is unwritable, that another run has locked, or
// that exists when neither -overwrite nor -restart is given. Call output_lock_release(), which is
// not collective, whatever the outcome.
Status output_lock_take(Comm *comm, const Job *job, OutputLock *output);
void output_lock_release(OutputLock *output);

// Collective. Removes old checkpoints unless this is a restart, and renames a damaged result to
// NAME.damaged.
Status output_clear_stale(Comm *comm, const Job *job, const OutputLock *output);
