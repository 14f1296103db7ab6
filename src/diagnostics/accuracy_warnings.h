// Accuracy warnings: the record of which error indicators have exceeded their thresholds during a
// run, and the message for each. Only the serialization is collective.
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
    WARN_WAKE,
    WARN_FORCE,
    ACCURACY_WARNING_COUNT
} AccuracyWarningKind;

// The greatest relative difference of the surface forces from the momentum balance. Zeroed, it has
// not been measured.
typedef struct {
    int64_t is_known;
    double value;
} ForceDifference;

// Returns the greater of the two. A `value` of NaN is no measurement.
ForceDifference force_difference_with(ForceDifference difference, double value);

void force_difference_serialize(ForceDifference *difference, Archive *archive);

// For each kind, the time at which it was first raised and the indicator's value then. A value of 0
// means that it has not been raised, so the zeroed struct has no warnings.
typedef struct {
    double times[ACCURACY_WARNING_COUNT], values[ACCURACY_WARNING_COUNT];
    ForceDifference force_difference; // whether or not it has raised a warning
} AccuracyWarnings;

// Records a warning, unless an earlier one of that kind is recorded. At equal times the larger
// value is kept.
void accuracy_warnings_raise(AccuracyWarnings *accuracy, AccuracyWarningKind kind, double time,
                             double value);

// Adds a message for each raised warning, in the order of the kinds, unless its bit is set in
// `skipped`. Returns the bits of all raised warnings.
unsigned accuracy_warnings_describe(const AccuracyWarnings *accuracy, const Method *method,
                                    unsigned skipped, Warnings *warnings);

// Returns the earliest time of a warning about the flow itself, which is the result's
// `trusted_until`. It is infinite if there is none.
double accuracy_warnings_first_time(const AccuracyWarnings *accuracy);

// Saves or loads each warning under the name of its kind.
void accuracy_warnings_serialize(AccuracyWarnings *accuracy, Archive *archive);
