// Decides, between steps, when to write a checkpoint, when to meet and when to stop.
#pragma once

#include "driver/host.h"
#include "driver/job.h"

// How groups that keep their own pace hear that one of them calls a meeting: all ranks take part in
// one non-blocking reduction after another, until one has called or none is busy.
typedef struct {
    bool is_open, calls;
    MPI_Comm mpi_comm;
    MPI_Request request;
    int news[2];
} NonblockingBarrier;

typedef struct {
    const Host *host;
    const Job *job;
    double checked, saved;             // when that last happened
    double longest_step, longest_save; // in seconds
    bool is_due;                       // the run is to stop after this step
    bool must_meet;                    // the groups of an ensemble are to meet after it
    NonblockingBarrier barrier;
} Stopping;

// `state_bytes` gives a first guess at how long a checkpoint takes. Not collective.
Stopping stopping_for(const Host *host, const Job *job, double state_bytes);

// Starts the clocks of a replica. Not collective.
void stopping_reset(Stopping *stopping);

// Whether a checkpoint is due. That, `is_due` and `must_meet` are the same on every rank of
// `group`.
bool stopping_check(Stopping *stopping, Comm *group);

// Notes that the checkpoint that stopping_check() called for has been written. Not collective.
void stopping_saved(Stopping *stopping);

// Between these two, `comm` does nothing collective and its groups work apart. The second waits
// until a meeting is called or all have come. A group that is to stop calls one.
void stopping_split(Stopping *stopping, const Comm *comm);
void stopping_rejoin(Stopping *stopping, Comm *comm);

// Not collective.
static inline void stopping_call_meeting(Stopping *stopping) {
    stopping->barrier.calls = true;
}
