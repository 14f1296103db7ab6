// The characteristic scales of a flow (length, vorticity, speed and frequency), estimated from its
// input before the run. They decide the default resolution.
#pragma once

#include "setup/moments.h"

// A scale that the flow does not have is infinite if it is a length, and otherwise 0.
typedef struct {
    double vorticity;      // greatest vorticity that the initial state and the source give
    double length;         // length over which that vorticity varies
    double length_along;   // length over which it varies along the wall
    double finest[2];      // least such lengths along x1 and x2, before any diffusion
    double area;           // area that the vorticity fills
    Bounds support;        // bounding box of the vorticity
    double stream;         // greatest |U|, plus the greatest speed of a boundary
    double sliding_length; // length over which a boundary's speed varies along it
    double frequency;      // highest angular frequency of the stream, the source or θ
    double wall_theta;     // greatest given |θ|
} Scales;

static const Scales NO_SCALES = {.length = INFINITY,
                                 .length_along = INFINITY,
                                 .sliding_length = INFINITY,
                                 .finest = {INFINITY, INFINITY},
                                 .support = {INFINITY, -INFINITY, INFINITY, -INFINITY}};

// Updates the scales with a vorticity field that has the shape of `moments` and the maximum `peak`.
// It is not collective.
void scales_add(const Flow *flow, const FieldMoments *moments, double peak, Scales *scales);
