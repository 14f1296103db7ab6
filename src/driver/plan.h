// Plans a job before it runs. It chooses the default settings and outputs, makes the schedule,
// estimates the memory, and decides how many replicas run concurrently.
#pragma once

#include "driver/memory_model.h"
#include "driver/schedule.h"
#include "scheme/schemes.h"
#include "setup/resolve.h"

typedef struct {
    const Job *job;
    Flow given_flow;     // the job's flow before it was resolved
    Method given_method; // the job's method before it was resolved
    Bounds watched;      // where the user has asked for the flow to be sampled
    Setup setup;
    bool grid_is_chosen; // the user gave neither axis of the output grid
    Schedule schedule;
    OutputLayout layout;
    MemoryUse memory;     // the memory of one replica
    int groups;           // the number of replicas that run concurrently
    double bytes_on_rank; // the memory of the rank that needs most
    double bytes_in_all;
    double setup_seconds; // roughly, for the panels' matrix of one replica
} Plan;

// Says whether particles are stored and must first be sorted by label.
static inline bool plan_sorts_particles(const Plan *plan) {
    return plan->job->output_particles && SCHEMES[plan->job->method.scheme]->extras & WITH_LABEL;
}

// A long set-up is announced, and a signal stops it.
static inline bool plan_has_long_setup(const Plan *plan) {
    return plan->setup_seconds >= 1;
}

// Fills in what `job` leaves open, and refuses (BAD_INPUT) a job that is invalid or does not fit in
// memory. Afterwards the job's flow points into the plan, which must not move. It is collective.
// Release the plan whatever the outcome.
Status plan_make(Comm *comm, Job *job, Plan *plan);
void plan_release(Plan *plan);
