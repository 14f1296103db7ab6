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
    bool stopping;
    Relay relay;
} Watch;

// `state_bytes` gives a first guess at how long a checkpoint takes. Not collective.
Watch watch_for(const Host *host, const Job *job, double state_bytes);

// Starts the clocks of a replica. Not collective.
void watch_reset(Watch *watch);

// The same verdict for every rank of `group`.
Verdict watch_check(Watch *watch, Team *group);

// Notes that the checkpoint that watch_check() called for has been written. Not collective.
void watch_saved(Watch *watch);

// Between these two, `team` does nothing collective and its groups work apart. The second waits
// for them all, and leaves `stopping` set everywhere if it is set anywhere.
void watch_part(Watch *watch, const Team *team);
void watch_rejoin(Watch *watch, Team *team);
