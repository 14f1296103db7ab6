// Looks at the draws of a job's random inputs before the run. It checks those of the replicas, and
// resolves the pilots, from which the plan takes what all replicas must share. `given` is the job
// before it was resolved. Functions that take a communicator are collective.
#pragma once

#include "driver/replica_flow.h"

// Refuses (BAD_INPUT) the first replica whose draw it finds to be invalid, by its number and its
// values. It stops after some seconds, and any other is then refused when its turn comes. Adds the
// set-up warnings of the job's first replica to `warnings`.
Status draws_check(Comm *comm, const Job *given, Bounds watched, Warnings *warnings);

// The pilots that are valid. Zeroed, there are none.
typedef struct {
    ReplicaFlow *flows[PILOT_COUNT];
    int count;
} Pilots;

// Release the pilots whatever the outcome.
Status pilots_resolve(Comm *comm, const Job *given, Bounds watched, Pilots *pilots);

// Searching the fields for small features can take longer than a small replica runs. So such a job
// is marked as smooth, if a coarse search gives every pilot what the full one did.
Status pilots_mark_smooth(Comm *comm, const Pilots *pilots, Bounds watched, Job *given);

void pilots_release(Pilots *pilots);

// Extends an estimate's view, spacing, passage and particles to cover those of the pilots.
void pilots_extend_estimate(const Pilots *pilots, Estimate *estimate);

// Returns the median of `dt` and the pilots' steps, and tells whether they `differ`.
double pilots_median_step(const Pilots *pilots, double dt, bool *differ);

// Whether a point, in the solver's frame, is in the fluid of any pilot.
bool pilots_hold(const Pilots *pilots, double x1, double x2);
