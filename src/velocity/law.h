// The mollified Biot-Savart law over the wall, which every evaluator computes.
//
// In complex form, a vortex Γ at y gives the field F(x) = Γ f(|x-y|²/δ²) / (x-y), summed over the
// shifts by the period, and in free space the velocity (Im F, Re F) / 2π. The wall enters through
// F at the mirror image of the target.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/complex_math.h"
#include "base/numeric.h"
#include "velocity/choices.h"

typedef struct {
    Kernel kernel;
    double period; // 0: open
    double blob;   // δ
    double tolerance;
} Law;

// The blob is f(q) = 1 - (1-q)⁴(1-6q) for q < 1, and 1 beyond. These are the coefficients of
// f(q)/q, highest power first; it is a polynomial, so coincident particles need no special case.
static const double BLOB_OVER_Q[5] = {6, -25, 40, -30, 10};

// Points, each of which may be a source, a target or both. A source counts only while x2 < 0. A
// target above the wall gets the velocity of its mirror image, with u2 reversed.
typedef struct {
    int64_t count;
    const double *x1, *x2;
    const double *gamma; // NULL: not sources
    double *u1, *u2;     // NULL: not targets
} Batch;

// This rank's part of all the points in one sum. Every rank has the same number of batches.
enum { MOST_BATCHES = 8 };

typedef struct {
    const Batch *batch;
    int count;
} Batches;

static inline double batch_source(const Batch *batch, int64_t i) {
    return batch->gamma && batch->x2[i] < 0 ? batch->gamma[i] : 0;
}

static inline void batch_clear(const Batch *batch) {
    for (int64_t i = 0; batch->u1 && i < batch->count; i++)
        batch->u1[i] = batch->u2[i] = 0;
}

// F at the offset d from a unit vortex.
Complex law_field(const Law *law, double d1, double d2);

// The velocity u1 + i u2 at a target in the fluid, given F there and at its mirror image.
static inline Complex law_velocity(const Law *law, Complex field, Complex mirrored) {
    const double sign = law->kernel == KERNEL_IMAGE ? 1 : -1;
    return complex_of(cimag(field) + sign * cimag(mirrored), creal(field) - creal(mirrored)) *
           (1 / (2 * PI));
}

// Turns the velocity at (x1, -|x2|) into that at (x1, x2). What vanishes on the wall does exactly.
static inline Complex law_reflect(const Law *law, double x2, Complex u) {
    if (x2 == 0) return law->kernel == KERNEL_IMAGE ? creal(u) : 0;
    return x2 > 0 ? conj(u) : u;
}

// The velocity at one point from this rank's sources, by a plain loop. It is exact, and slow.
Complex law_sum(const Law *law, Batches batches, double x1, double x2);

// (π/P) cot(πd/P) - 1/d = Σ terms[n] d^(2n+1) / P^(2n+2). Thirteen terms are exact for |d| ≤ P/4.
enum { COTANGENT_TERMS = 13 };
void cotangent_series(double terms[COTANGENT_TERMS]);
