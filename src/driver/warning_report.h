// A run's doubts about itself, in its log and in its result.
#pragma once

#include "diagnostics/accuracy_warnings.h"
#include "driver/context.h"

// Prints those that this run has not printed yet. Not collective.
void accuracy_warnings_print(Run *run, const AccuracyWarnings *accuracy);

// Records them in `result`, after the warnings of the plan. Collective.
Status accuracy_warnings_record(const Run *run, const AccuracyWarnings *accuracy, Result *result);
