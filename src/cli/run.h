// Carries out a plan, from the first line printed to the last.
#pragma once

#include "driver/context.h"

// Returns STOPPED_EARLY, with a message like any error, if it stops at a checkpoint.
Status run_plan(Comm *comm, const Host *host, const Plan *plan, const OutputLock *output,
                Provenance provenance);
