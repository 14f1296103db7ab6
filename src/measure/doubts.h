// What a run can find wrong with itself, and how to say so. Nothing here is collective.
#pragma once

#include "base/warnings.h"
#include "scheme/method.h"

// Checkpoints store them in this order: append new ones.
typedef enum {
    DOUBT_SEEDING,
    DOUBT_VELOCITY,
    DOUBT_STEP,
    DOUBT_BLOB,
    DOUBT_NOISE,
    DOUBT_ENERGY,
    DOUBT_UNSTABLE,
    DOUBT_OFF_GRID,
    DOUBT_COUNT
} DoubtKind;

// When each first arose, and the measure that raised it; that is 0 if it has not. Zeroed, there are
// none.
typedef struct {
    double times[DOUBT_COUNT], values[DOUBT_COUNT];
} Doubts;

// Keeps the earlier of two doubts of a kind.
void doubts_raise(Doubts *doubts, DoubtKind kind, double time, double value);

// Adds a line for each, in the order of their kinds, unless its bit is set in `skipped`. Returns
// the bits of all that are raised.
unsigned doubts_describe(const Doubts *doubts, const Method *method, unsigned skipped,
                         Warnings *warnings);

// The time of the first doubt about the flow itself; infinite if there is none.
double doubts_first_time(const Doubts *doubts);
