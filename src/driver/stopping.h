// Decides between steps when to write a checkpoint, when to stop for a signal or the wall-clock
// limit, and when the groups of an ensemble must synchronize (by a non-blocking barrier).
#pragma once

#include "driver/host.h"
#include "driver/job.h"

// Tells groups of ranks that work asynchronously when to synchronize. All ranks take part in a
// chain of non-blocking allreduces, which ends when a group requests it or when no group is busy.
typedef struct {
    bool is_open, is_requested;
    MPI_Comm mpi_comm;
    MPI_Request request;
    int flags[2];
} NonblockingBarrier;

typedef struct {
    const Host *host;
    const Job *job;
    double checked, saved;             // the wall-clock times of the latest check and checkpoint
    double longest_step, longest_save; // in seconds
    bool must_stop;                    // the run is to stop after this step
    bool must_sync; // the groups of an ensemble are to synchronize after this step
    NonblockingBarrier barrier;
} Stopping;

// `state_bytes` gives a first estimate of the time that a checkpoint takes. It is not collective.
Stopping stopping_for(const Host *host, const Job *job, double state_bytes);

// Restarts the timers for a new replica. It is not collective.
void stopping_reset(Stopping *stopping);

// Returns whether a checkpoint is due, and sets `must_stop` and `must_sync`. It is collective over
// `group`, whose ranks all get the same answers.
bool stopping_check(Stopping *stopping, Comm *group);

// Records that the checkpoint that was due has been written. It is not collective.
void stopping_saved(Stopping *stopping);

// These open the non-blocking barrier and wait for it, and are collective over `comm`. In between,
// its groups work independently and `comm` must have no other collective. The wait ends when a
// group requests a synchronization or must stop, or when all groups are waiting.
void stopping_open_barrier(Stopping *stopping, const Comm *comm);
void stopping_wait_barrier(Stopping *stopping, Comm *comm);

// Asks all groups to synchronize after their present step. It is not collective.
static inline void stopping_request_sync(Stopping *stopping) {
    stopping->barrier.is_requested = true;
}
