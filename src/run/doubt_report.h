// A run's doubts about itself, in its log and in its result.
#pragma once

#include "measure/doubts.h"
#include "run/context.h"

// Prints those that this run has not printed yet. Not collective.
void doubts_print(Run *run, const Doubts *doubts);

// Records them in `result`, after the warnings of the plan. Collective.
Status doubts_record(const Run *run, const Doubts *doubts, Result *result);
