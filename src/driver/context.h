// The context of one execution of the command: its job and plan, and the state that all parts of
// the driver use.
#pragma once

#include "driver/output_lock.h"
#include "driver/plan.h"
#include "driver/progress.h"
#include "driver/stopping.h"

// Borrows all that it points to.
typedef struct {
    Comm *comm;
    const Job *job;
    const Plan *plan;
    const PreviousRun *previous;
    ResultSpec spec;         // describes the complete result
    Warnings setup_warnings; // the plan's, and those of the replicas that have flows of their own
    Stopping stopping;
    Progress progress;
    int64_t steps;         // the steps that this rank has taken
    unsigned evaluators;   // a bit for each velocity evaluator that the log has named
    unsigned accuracy;     // a bit for each kind of accuracy warning that has been printed
    Range active_replicas; // the replicas that are running, counted from the job's first
} RunContext;
