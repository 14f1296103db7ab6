// Lifting of the wall vorticity, by the paper's Theorems 6 and 7 (the option -layer). It writes
// ω = W + σ with σ = θ(x1, t) φ(-x2/ε), where φ is a cut-off function. W vanishes on the wall, so
// particles carry it with no wall term and a source of its own, and σ is summed by quadrature.
// Nothing here is collective.
#pragma once

#include "boundary/boundaries.h"
#include "scheme/scheme.h"

// The cells of the quadrature. φ is 1 down to ε/3 and 0 below 2ε/3, and each of those two thirds
// has `rows` rows of cells. Zeroed, it stands for no lifting.
typedef struct {
    double epsilon;
    int64_t columns, rows;
    Bounds bounds;
    double probe_length, probe_time; // the increments for the derivatives of θ
} LiftingGrid;

// Returns the ε of a method that has a lifting.
double lifting_epsilon(const Flow *flow, const Method *method);

LiftingGrid lifting_grid(const Flow *flow, const Method *method, const Scheme *scheme);

// Creates the source of W. It takes ownership of `given`, the source of ω, and borrows the other
// arguments. A failure is left in the communicator's error, and the returned source must still be
// destroyed.
Source *lifting_create(const Population *vorticity, Boundaries *boundaries, LiftingGrid grid,
                       Source *given);
