// A run's lock on its output, and what a previous run left there.
#pragma once

#include "driver/job.h"
#include "store/lock.h"
#include "store/previous_run.h"

typedef struct {
    Path result;          // -output, or where it leads if it is a link
    Lock lock;            // rank 0's; none in a dry run
    PreviousRun previous; // read only for -restart
} OutputLock;

// Refuses (BAD_INPUT) an output that is unwritable, in use, or there already and not to be touched.
// Call output_lock_release() whatever the outcome.
Status output_lock_take(Comm *comm, const Job *job, OutputLock *output);
void output_lock_release(OutputLock *output);

// Clears away what would mislead this run: another's checkpoints, or a damaged result.
Status output_clear_stale(Comm *comm, const Job *job, const OutputLock *output);
