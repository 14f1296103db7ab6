// Integral norms of a vorticity field (∫|ω|, ∫ω² and ∫|∇ω|²), with its peak and its support. They
// give the field's strength and length scales.
#pragma once

#include "flow/flow.h"
#include "flow/quadrature.h"

typedef struct {
    double peak;                // the greatest |ω|
    Bounds peak_cell;           // the cell in which it occurs
    double l1_norm;             // ∫|ω|
    double square_integral;     // ∫ω²
    double gradient_squares[2]; // ∫(∂1 ω)² and ∫(∂2 ω)²
    Bounds support;             // ω is negligible outside this
    double raw_l1_norm;         // ∫|ω| before any filtering
    double raw_lengths[2];      // lengths of variation along x1 and x2 before any filtering
} FieldMoments;

// Computes the moments from each rank's local `leaves`. Features that diffusion removes early in
// the run, such as points, sheets and jumps, are filtered to about the width that they have after a
// tenth of it. It is collective.
Status moments_of(Comm *comm, const Flow *flow, const LeafCell *leaves, int64_t count,
                  FieldMoments *moments);

// The length over which the field varies, √(∫ω²/∫|∇ω|²). It is at most half the height of the
// support, since a field that is truncated at the box varies over the box however flat it is
// inside. It is not collective.
double moments_length(const FieldMoments *moments);
