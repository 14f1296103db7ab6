// What is recorded of a solution. Measuring is collective, gives every rank the whole answer, and
// never changes the run.
#pragma once

#include "measure/vorticity.h"

// Working memory. Zeroed, it is ready for use.
typedef struct {
    VorticityFit fit;
    Buffer points;
} Meter;

void meter_release(Meter *meter);

// `count` evenly spaced points, ends included. A single point lies at `min`.
typedef struct {
    double min, max;
    int64_t count;
} Axis;

static inline double axis_point(Axis axis, int64_t i) {
    if (i == 0) return axis.min;
    const double part = (double)i / (double)(axis.count - 1);
    return i == axis.count - 1 ? axis.max : axis.min + (axis.max - axis.min) * part;
}

// Arrays that the caller owns: fields by (x2, x1) with x1 fastest, and θ by x1.
typedef struct {
    double *u1, *u2, *omega, *theta;
} Frame;

Status measure_frame(Meter *meter, const Solution *solution, Axis x1, Axis x2, const Frame *frame);

typedef struct {
    double energy;      // ½∫|u - U|², less the noise's share
    double enstrophy;   // ½∫ω², less the noise's share
    double circulation; // ∫ω
    double slip;        // root mean square of the slip that is left on the wall
    double drag;        // ν∫θ dx1
    double particles;
} Totals;

Status measure_totals(Meter *meter, const Solution *solution, Totals *totals);
