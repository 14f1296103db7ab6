// What is recorded of a solution. Measuring is collective, gives every rank the whole answer, and
// never changes the run. Places and values are the user's, and not mirrored.
#pragma once

#include "diagnostics/registry.h"

void diagnostics_release(Diagnostics *diagnostics);

// Returns the registry's row, or NULL if there is none that applies to the flow. It is not
// collective.
const Quantity *quantity_find(const Flow *flow, Location location, const char *name);

// Names a quantity, and lends room for as many values as its location has.
typedef struct {
    const char *name;
    double *values;
} NamedValues;

// Computes `count` different quantities of one location, calling each function of the registry at
// most once. Every rank gives the same names. A field is evaluated at this rank's `points`, and is
// NaN inside a solid. Refuses (BAD_INPUT) a name that quantity_find() does not know.
Status measure(Diagnostics *diagnostics, const Solution *solution, Location location,
               SamplePoints points, const NamedValues *requests, int count);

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

// Arrays that the caller owns: fields by (x2, x1) with x1 fastest, θ by x1, and the
// surfaces' values by panel.
typedef struct {
    double *u1, *u2, *omega, *theta, *surface_theta, *pressure;
} Frame;

Status measure_frame(Diagnostics *diagnostics, const Solution *solution, Axis x1, Axis x2,
                     const Frame *frame);

// u1, u2 and ω at this rank's even share of the grid's points.
Status measure_share(Diagnostics *diagnostics, const Solution *solution, Axis x1, Axis x2,
                     double *const fields[3]);

enum { MAX_PROBES = 1000 };

typedef struct {
    int64_t count;
    double x1[MAX_PROBES], x2[MAX_PROBES];
} Probes;

// Sets u1 of all the probes, and after those u2.
Status measure_probes(Diagnostics *diagnostics, const Solution *solution, const Probes *probes,
                      double *values);

enum { LOAD_VALUES = 3 };

typedef struct {
    double energy;      // ½∫|u - U|², less the noise's share
    double enstrophy;   // ½∫ω², less the noise's share
    double circulation; // ∫ω
    double slip;        // root mean square of the slip that is left on the boundaries
    double drag;        // along x1: on the flat wall, or if there is none on the bodies
    double particles;
} Totals;

// If there are surfaces, `loads` gets force_1, force_2 and the torque: on all the bodies, and then
// on each surface.
Status measure_totals(Diagnostics *diagnostics, const Solution *solution, Totals *totals,
                      double *loads);
