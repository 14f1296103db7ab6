// The tangential speed of surfaces that slide along themselves, such as a lid or a spinning
// cylinder, averaged over each panel.
#pragma once

#include "base/comm.h"
#include "flow/flow.h"

// The caller owns the array, which starts zeroed.
typedef struct {
    double *of_panel;
    double time; // for which the speeds were last evaluated; NAN forces an evaluation
} SurfaceSpeeds;

// Returns whether any surface has a prescribed velocity. It is not collective.
bool surfaces_slide(const Flow *flow);

// Returns the mean tangential component of a vector field over a panel, by two-point Gauss
// quadrature. It is not collective.
double mean_tangential(const Segment *panel, const Field vector[2], double time, Error *error);

// Evaluates the speeds of all the panels at `time`, unless they are up to date. It is collective.
Status surface_speeds_update(Comm *comm, const Flow *flow, double time, SurfaceSpeeds *speeds);
