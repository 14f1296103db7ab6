// The mollified Biot-Savart law, which every evaluator computes.
//
// In complex form, a vortex Γ at y gives the field F(x) = Γ f(|x-y|²/δ²) / (x-y), summed over the
// shifts by the period, and in free space the velocity (Im F, Re F) / 2π. images.h adds the wall.
#pragma once

#include "base/complex_math.h"
#include "base/numeric.h"
#include "velocity/choices.h"

typedef struct {
    KernelChoice kind;
    double period;    // 0: open
    double blob;      // δ
    double tolerance; // of the relative L2 error
} BiotSavart;

// A target's field is needed at so many places: its own, and its mirror image in a flat wall.
static inline int kernel_image_count(const BiotSavart *kernel) {
    return kernel->kind == KERNEL_FREE ? 1 : 2;
}

// The blob is f(q) = 1 - (1-q)⁴(1-6q) for q < 1, and 1 beyond. These are the coefficients of
// f(q)/q, highest power first; it is a polynomial, so coincident particles need no special case.
static const double BLOB_OVER_Q[5] = {6, -25, 40, -30, 10};

// f(q)/q, for any q.
static inline double blob_over_q(double q) {
    double within = 0;
    for (int k = 0; k < COUNT_OF(BLOB_OVER_Q); k++)
        within = within * q + BLOB_OVER_Q[k];
    return q < 1 ? within : 1 / max(q, 1);
}

// F at the offset (d1, d2) from a unit vortex.
Complex biot_savart_field(const BiotSavart *kernel, double d1, double d2);

// The field of all the shifted point vortices but the one at distance d, for |Re d| ≤ P/2.
Complex periodic_remainder(double period, Complex d);

// (π/P) cot(πd/P) - 1/d = Σ terms[n] d^(2n+1) / P^(2n+2). Thirteen terms are exact for |d| ≤ P/4.
enum { COTANGENT_TERMS = 13 };
void cotangent_series(double terms[COTANGENT_TERMS]);
