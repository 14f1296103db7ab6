// Carries out a plan, from the first line printed to the last.
#pragma once

#include "run/claim.h"
#include "run/plan.h"
#include "run/progress.h"
#include "run/watch.h"

// What all parts of a run share. Borrows all that it points to.
typedef struct {
    Team *team;
    const Job *job;
    const Plan *plan;
    const Earlier *earlier;
    ResultShape shape; // of the finished result
    Watch watch;
    Progress progress;
    int64_t steps;       // that this rank has taken
    unsigned evaluators; // a bit for each that has been announced
    Range round;         // the replicas now under way, counted from the job's first
} Run;

// Returns STOPPED_EARLY, with a message like any error, if it stops at a checkpoint.
Status run_plan(Team *team, const Host *host, const Plan *plan, const Claim *claim,
                Provenance provenance);

// The two kinds of run. Each returns OK also when it has stopped early, which `finished` tells.
Status run_single(Run *run, bool *finished);
Status run_ensemble(Run *run, bool *finished);
