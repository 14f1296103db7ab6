// A job with every choice made, and what it will take.
#pragma once

#include "driver/memory_model.h"
#include "driver/schedule.h"
#include "scheme/schemes.h"
#include "setup/resolve.h"

typedef struct {
    const Job *job;
    Flow given_flow; // these two are the job's as they were before they were resolved
    Method given_method;
    Bounds watched; // where the flow will be sampled, as far as the user has said
    Setup setup;
    bool grid_is_chosen; // and not given
    Schedule schedule;
    OutputLayout layout;
    MemoryUse memory;     // of one replica
    int groups;           // replicas that run side by side
    double bytes_on_rank; // of memory, on the rank that needs most
    double bytes_in_all;
} Plan;

// Whether the particles are stored, and must first be sorted by label.
static inline bool plan_sorts_particles(const Plan *plan) {
    return plan->job->output_particles && SCHEMES[plan->job->method.scheme]->extras & WITH_LABEL;
}

// Fills in what `job` leaves open, and refuses (BAD_INPUT) one that cannot be done here. The job's
// flow points into the plan. Release it whatever the outcome.
Status plan_make(Comm *comm, Job *job, Plan *plan);
void plan_release(Plan *plan);
