// A job with every choice made, and what it will take.
#pragma once

#include "run/schedule.h"
#include "store/quantities.h"

typedef struct {
    const Job *job;
    Outlook outlook;
    Schedule schedule;
    OutputGrid grid;
    int groups;           // replicas that run side by side
    double bytes_on_rank; // of memory, on the rank that needs most
    double bytes_in_all;
} Plan;

// Whether the particles are stored, and need lining up first.
static inline bool plan_sorts_particles(const Plan *plan) {
    return plan->job->output_particles && plan->job->method.scheme != SCHEME_STRATIFIED;
}

// Fills in what `job` leaves open, and refuses (BAD_INPUT) one that cannot be done here.
Status plan_make(Team *team, Job *job, Plan *plan);
