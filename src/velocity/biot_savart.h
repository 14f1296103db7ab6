// The regularised Biot-Savart kernel of the vortex blob method, which every evaluator sums.
//
// In complex form, a vortex of circulation Γ at y induces the field F(x) = Γ f(|x-y|²/δ²) / (x-y),
// where f is the blob's cutoff function. With a period P, F is summed over all periodic copies of
// the vortex. In free space the velocity is (Im F, Re F) / 2π; images.h adds the flat wall.
#pragma once

#include "base/complex_math.h"
#include "base/numeric.h"
#include "velocity/choices.h"

typedef struct {
    KernelChoice kind;
    double period;    // P, along x1; 0 if the domain is not periodic
    double blob;      // the blob radius δ
    double tolerance; // the bound on a sum's relative L2 error
} BiotSavart;

// The number of points at which F is needed for one target: 2 with a flat wall, because the
// target's mirror image counts too, and 1 without.
static inline int kernel_image_count(const BiotSavart *kernel) {
    return kernel->kind == KERNEL_FREE ? 1 : 2;
}

// The cutoff function is f(q) = 1 - (1-q)⁴(1-6q) for q < 1, and 1 beyond. BLOB_OVER_Q holds the
// coefficients of f(q)/q, highest power first. That is a polynomial, so coincident particles need
// no special case.
static const double BLOB_OVER_Q[5] = {6, -25, 40, -30, 10};

// Returns f(q)/q for any q ≥ 0.
static inline double blob_over_q(double q) {
    double within = 0;
    for (int k = 0; k < COUNT_OF(BLOB_OVER_Q); k++)
        within = within * q + BLOB_OVER_Q[k];
    return q < 1 ? within : 1 / max(q, 1);
}

// Returns F at the offset (d1, d2) from a vortex of unit circulation, periodic copies included.
Complex biot_savart_field(const BiotSavart *kernel, double d1, double d2);

// Returns (π/P) cot(πd/P) - 1/d for |Re d| ≤ P/2. This is the field of a periodic row of unit point
// vortices, without the nearest one.
Complex periodic_remainder(double period, Complex d);

// Computes the Taylor series (π/P) cot(πd/P) - 1/d = Σ terms[n] d^(2n+1) / P^(2n+2). Thirteen terms
// reach double precision for |d| ≤ P/4.
enum { COTANGENT_TERMS = 13 };
void cotangent_series(double terms[COTANGENT_TERMS]);
