// Plans a job before it runs. It chooses the default settings and outputs, makes the schedule,
// estimates the memory, and decides how many replicas run concurrently.
#pragma once

#include "driver/memory_model.h"
#include "driver/replica_flow.h"
#include "driver/schedule.h"
#include "scheme/schemes.h"
#include "setup/resolve.h"

typedef struct {
    const Job *job;
    Job given;               // the job before it was resolved, from which replicas draw their flows
    ReplicaFlow *fixed_draw; // owns the job's flow, with -draw
    Bounds watched;          // where the user has asked for the flow to be sampled
    Setup setup;
    bool grid_is_chosen; // the user gave neither axis of the output grid
    Schedule schedule;
    OutputLayout layout;
    MemoryUse memory;       // the memory of one replica
    int64_t signal_segment; // the replicas whose signals are held in memory at once
    int groups;             // the number of replicas that run concurrently
    double bytes_on_rank;   // the memory of the rank that needs most
    double bytes_in_all;
    double setup_seconds; // roughly, for the panels' matrix of one replica
} Plan;

// Says whether particles are stored and must first be sorted by label.
static inline bool plan_sorts_particles(const Plan *plan) {
    return plan->job->output_particles && SCHEMES[plan->job->method.scheme]->extras & WITH_LABEL;
}

// Whether the replicas' inputs are Sobol points, whose error comes from their batches.
static inline bool plan_has_batches(const Plan *plan) {
    return job_varies(plan->job) && plan->job->sampling == SAMPLING_SOBOL;
}

// Whether a point may be fluid in only some of the replicas.
static inline bool plan_moves_boundaries(const Plan *plan) {
    return job_varies(plan->job) && plan->job->random.moves_boundaries;
}

// Whether the result has each replica's own signals.
static inline bool plan_keeps_signals(const Plan *plan) {
    return plan->job->replicas > 1 && plan->job->output_replicas != SWITCH_OFF;
}

// Returns how many arrays of the size of a replica's record the running statistics take.
static inline int plan_statistic_arrays(const Plan *plan) {
    return 1 + (1 + plan_has_batches(plan) * SOBOL_BATCHES) * (1 + plan_moves_boundaries(plan));
}

// A long set-up is announced, and a signal stops it.
static inline bool plan_has_long_setup(const Plan *plan) {
    return plan->setup_seconds >= 1;
}

// Fills in what `job` leaves open, and refuses (BAD_INPUT) a job that is invalid or does not fit in
// memory. Afterwards the job's flow points into the plan, which must not move. With random inputs,
// that flow is the central draw's. It is collective.
// Release the plan whatever the outcome.
Status plan_make(Comm *comm, Job *job, Plan *plan);
void plan_release(Plan *plan);
