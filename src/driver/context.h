// What all parts of a run share.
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
    ResultShape shape; // of the finished result
    Stopping stopping;
    Progress progress;
    int64_t steps;       // that this rank has taken
    unsigned evaluators; // a bit for each that has been announced
    unsigned accuracy;   // and one for each kind of doubt
    Range round;         // the replicas now under way, counted from the job's first
} Run;
