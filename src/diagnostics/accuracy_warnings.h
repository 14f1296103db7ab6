// What a run can find wrong with itself, and how to say so. Nothing here is collective.
#pragma once

#include "base/archive.h"
#include "base/warnings.h"
#include "scheme/method.h"

typedef enum {
    WARN_SEEDING,
    WARN_VELOCITY,
    WARN_STEP,
    WARN_BLOB,
    WARN_NOISE,
    WARN_ENERGY,
    WARN_UNSTABLE,
    WARN_OFF_GRID,
    ACCURACY_WARNING_COUNT
} AccuracyWarningKind;

// When each first arose, and the measure that raised it; that is 0 if it has not. Zeroed, there are
// none.
typedef struct {
    double times[ACCURACY_WARNING_COUNT], values[ACCURACY_WARNING_COUNT];
} AccuracyWarnings;

// Keeps the earlier of two doubts of a kind.
void accuracy_warnings_raise(AccuracyWarnings *accuracy, AccuracyWarningKind kind, double time,
                             double value);

// Adds a line for each, in the order of their kinds, unless its bit is set in `skipped`. Returns
// the bits of all that are raised.
unsigned accuracy_warnings_describe(const AccuracyWarnings *accuracy, const Method *method,
                                    unsigned skipped, Warnings *warnings);

// The time of the first doubt about the flow itself; infinite if there is none.
double accuracy_warnings_first_time(const AccuracyWarnings *accuracy);

// Transfers each warning under the name of its kind. This function alone is collective.
void accuracy_warnings_serialize(AccuracyWarnings *accuracy, Archive *archive);
