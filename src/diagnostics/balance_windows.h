// Judges the residual of a balance over windows of 1, 2, 4, ... intervals of time. The short
// windows show a brief or an oscillating error, and the long ones average the noise away. Only the
// serialization is collective.
#pragma once

#include "base/archive.h"
#include "base/complex_math.h"

// Integrals over some time.
typedef struct {
    double steps;       // of the solver
    double time;        // its length
    double residual[2]; // a vector that should be 0
    double scale;       // the size against which the residual is judged
    double variance;    // of the noise in the residual, over both components
} BalanceIntegrals;

enum { BALANCE_WINDOWS = 16 };

// Zeroed, it is empty. Window w is emptied after every 2^w intervals, but for the last.
typedef struct {
    int64_t intervals;
    BalanceIntegrals window[BALANCE_WINDOWS];
} BalanceWindows;

void balance_windows_add(BalanceWindows *windows, BalanceIntegrals interval);

// Returns the greatest relative residual among the windows that end with the latest interval and
// hold at least `min_steps`, or NaN if there is none. Noise enlarges a window's scale, so that
// noise alone stays below `tolerance`.
double balance_windows_worst(const BalanceWindows *windows, double min_steps, double tolerance);

void balance_integrals_serialize(BalanceIntegrals *integrals, int count, Archive *archive);
void balance_windows_serialize(BalanceWindows *windows, Archive *archive);
