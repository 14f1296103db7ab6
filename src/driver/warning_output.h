// Prints a run's accuracy warnings to the log, and stores them in its result.
#pragma once

#include "diagnostics/accuracy_warnings.h"
#include "driver/context.h"

// Prints the warnings that this run has not printed yet. Not collective.
void accuracy_warnings_print(RunContext *run, const AccuracyWarnings *accuracy);

// Stores the set-up's warnings and then the accuracy warnings in `result`. Collective.
Status accuracy_warnings_record(const RunContext *run, const AccuracyWarnings *accuracy,
                                Result *result);
