// A job with every choice made, and what it will take.
#pragma once

#include "run/schedule.h"
#include "scheme/schemes.h"
#include "setup/resolve.h"
#include "store/quantities.h"

typedef struct {
    const Job *job;
    Estimate estimate;
    Schedule schedule;
    OutputGrid grid;
    int groups;           // replicas that run side by side
    double bytes_on_rank; // of memory, on the rank that needs most
    double bytes_in_all;
} Plan;

// Whether the particles are stored, and must first be sorted by label.
static inline bool plan_sorts_particles(const Plan *plan) {
    return plan->job->output_particles && SCHEMES[plan->job->method.scheme]->extras & WITH_LABEL;
}

// Fills in what `job` leaves open, and refuses (BAD_INPUT) one that cannot be done here.
Status plan_make(Team *team, Job *job, Plan *plan);
