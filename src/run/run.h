// Carries out a plan, from the first line printed to the last.
#pragma once

#include "run/context.h"

// Returns STOPPED_EARLY, with a message like any error, if it stops at a checkpoint.
Status run_plan(Team *team, const Host *host, const Plan *plan, const OutputLock *output,
                Provenance provenance);
