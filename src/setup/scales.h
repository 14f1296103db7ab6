// The scales of a flow, estimated before the run from its fields alone.
#pragma once

#include "setup/moments.h"

// A scale that the flow does not have is 0 if it is a size, and infinite if it is a length.
typedef struct {
    double vorticity;      // the greatest that the initial state and the source give
    double length;         // over which that vorticity varies,
    double length_along;   // and over which it varies along the wall
    double finest[2];      // the least such lengths along x1 and x2, before any diffusion
    double area;           // that it fills
    Bounds support;        // where it lies
    double stream;         // the greatest |U|, plus the greatest speed of a boundary
    double sliding_length; // the length over which the speed of a boundary varies along it
    double frequency;      // at which the stream, the source or θ varies
    double wall_theta;     // the greatest given |θ|
} Scales;

static const Scales NO_SCALES = {.length = INFINITY,
                                 .length_along = INFINITY,
                                 .sliding_length = INFINITY,
                                 .finest = {INFINITY, INFINITY},
                                 .support = {INFINITY, -INFINITY, INFINITY, -INFINITY}};

// Takes in vorticity that has the shape of `moments`, and reaches `peak`. Not collective.
void scales_add(const Flow *flow, const FieldMoments *moments, double peak, Scales *scales);
