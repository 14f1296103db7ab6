// Means over time of the fields on a grid, and the Reynolds stresses, by the trapezoidal rule. Each
// rank keeps the sums of its even share of the points.
#pragma once

#include "diagnostics/diagnostics.h"

// As they are stored: the three fields, and then the covariances of the velocity.
enum { MEAN_U1, MEAN_U2, MEAN_OMEGA, STRESS_11, STRESS_12, STRESS_22, AVERAGE_COUNT };

typedef struct {
    double latest[3]; // sample of the fields
    double
        sums[AVERAGE_COUNT]; // the means so far, and the weighted products of departures from them
} PointAverage;

typedef struct {
    double samples, latest_time;
    double duration; // that has been averaged over
} AveragedSpan;

// Zeroed, it averages nothing.
typedef struct {
    double from;
    Axis x1, x2;
    Range share;
    PointAverage *points;
    double *sample; // room for the three fields
    AveragedSpan span;
} Averages;

Status averages_create(Comm *comm, double from, Axis x1, Axis x2, Averages *averages);
void averages_release(Averages *averages);

// Samples the present solution. The time before `from` has no weight.
Status averages_add(Averages *averages, Diagnostics *diagnostics, const Solution *solution);

// Gives every rank all the averages, one whole grid after another. They are NaN before `from`.
void averages_read(Comm *comm, const Averages *averages, double *values);
