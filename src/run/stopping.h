// Decides, between steps, when to write a checkpoint and when to stop.
#pragma once

#include "run/host.h"
#include "run/job.h"

typedef enum { GO_ON, SAVE, SAVE_AND_STOP } Verdict;

// How groups that keep their own pace hear that one of them has stopped: all ranks take part in
// one non-blocking reduction after another, until none of them is busy.
typedef struct {
    bool is_open;
    MPI_Comm comm;
    MPI_Request request;
    int news[2];
} Relay;

typedef struct {
    const Host *host;
    const Job *job;
    double checked, saved;             // when that last happened
    double longest_step, longest_save; // in seconds
    bool is_due;                       // the run is to stop after this step
    Relay relay;
} Stopping;

// `state_bytes` gives a first guess at how long a checkpoint takes. Not collective.
Stopping stopping_for(const Host *host, const Job *job, double state_bytes);

// Starts the clocks of a replica. Not collective.
void stopping_reset(Stopping *stopping);

// The same verdict for every rank of `group`.
Verdict stopping_check(Stopping *stopping, Team *group);

// Notes that the checkpoint that stopping_check() called for has been written. Not collective.
void stopping_saved(Stopping *stopping);

// Between these two, `team` does nothing collective and its groups work apart. The second waits
// for them all, and leaves `is_due` set everywhere if it is set anywhere.
void stopping_split(Stopping *stopping, const Team *team);
void stopping_rejoin(Stopping *stopping, Team *team);
