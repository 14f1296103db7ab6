// Executes a plan: prints its summary, runs the single replica or the ensemble, and prints the
// performance profile.
#pragma once

#include "cli/report.h"
#include "driver/context.h"

// Collective. Records the plan and the outcome in `report`. A run that stops at a checkpoint
// returns STOPPED_EARLY, with a message like any error.
Status run_plan(Comm *comm, const Host *host, const Plan *plan, const OutputLock *output,
                Provenance provenance, Report *report);
