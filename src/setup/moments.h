// The size and strength of a field of vorticity, from its integrals.
#pragma once

#include "flow/flow.h"
#include "flow/quadrature.h"

typedef struct {
    double peak;             // the greatest |ω|
    Bounds peak_cell;        // where that is
    double mass;             // ∫|ω|
    double squares;          // ∫ω²
    double slopes[2];        // ∫(∂1 ω)² and ∫(∂2 ω)²
    Bounds support;          // outside which ω is negligible
    double given_mass;       // ∫|ω| before any diffusion
    double given_lengths[2]; // over which it varies along x1 and x2, likewise
} FieldMoments;

// Features that diffusion wipes out early in the run, such as points, sheets and jumps, are seen as
// they will be after about a tenth of it.
// Each rank has its own `leaves`.
Status moments_of(Comm *comm, const Flow *flow, const Leaf *leaves, int64_t count,
                  FieldMoments *moments);

// The length over which the field varies. One that is cut off at the box varies over the box,
// however flat it is inside. Not collective.
double moments_length(const FieldMoments *moments);
