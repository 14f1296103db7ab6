// The method of images, which imposes the flat wall at x2 = 0 on the Biot-Savart sum.
//
// A source counts only while x2 < 0, and a target above the wall gets the velocity of its mirror
// image with u2 reversed. Before a sum the points are folded (reflected into x2 ≤ 0), and
// afterwards the velocities are unfolded, so the evaluators see no point above the wall. They
// compute the images' field in the same pass as the sources'. With the free-space kernel nothing is
// folded.
#pragma once

#include "velocity/biot_savart.h"
#include "velocity/point_stats.h"

// Returns the velocity u1 + i u2 at a target in the fluid, given F there and at its mirror image.
static inline Complex images_velocity(const BiotSavart *kernel, Complex field, Complex mirrored) {
    const double sign = kernel->kind == KERNEL_IMAGE ? 1 : -1;
    return complex_of(cimag(field) + sign * cimag(mirrored), creal(field) - creal(mirrored)) *
           (1 / (2 * PI));
}

// Batches whose points are all reflected into x2 ≤ 0, with zero circulation for those that were
// outside the fluid. A batch that lies wholly in the fluid is borrowed, not copied. Zero-initialise
// it before its first use.
typedef struct {
    Batch batch[MAX_BATCHES];
    Batches batches;
    PointStats stats;
    Buffer storage;
} FoldedPoints;

// Folds `given` and computes its statistics. The folded targets use the velocity arrays of `given`.
// Collective.
Status images_fold(Comm *comm, double period, bool has_wall, Batches given, FoldedPoints *folded);

// Converts the velocities at the folded targets into those at the given ones. Not collective.
void images_unfold(const BiotSavart *kernel, Batches given, const FoldedPoints *folded);

void folded_release(FoldedPoints *folded);

// Returns ΣΓ over all ranks, leaving out sources on or beyond the wall. Collective.
double fluid_circulation(Comm *comm, bool has_wall, Batches batches);

// Returns the velocity at (x1, x2) due to this rank's sources, by plain direct summation. It is
// exact but slow. Not collective.
Complex images_exact_sum(const BiotSavart *kernel, Batches batches, double x1, double x2);
