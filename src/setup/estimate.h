// A priori estimates of a run's size: its number of particles and the regions that they will fill.
// They feed the memory model and the default output grid. Nothing here is collective.
#pragma once

#include "scheme/method.h"
#include "setup/scales.h"

typedef struct {
    double particles;    // about the greatest number during the run
    Bounds cloud;        // will hold nearly all of the given vorticity
    Bounds reach;        // will hold every particle, including those from the wall
    bool is_sharp[2];    // whether the given vorticity varies within a blob, along x1 and x2
    Bounds view;         // default extent of the output grid
    double view_spacing; // grid spacing that resolves the flow there
    // The time in which the stream passes the smallest body, or infinity if it does not.
    double passage;
} Estimate;

Estimate estimate_run(const Flow *flow, const Method *method, const Scales *scales);
