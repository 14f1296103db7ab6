// The flat wall's part in the Biot-Savart sum: the method of images.
//
// A source counts only while x2 < 0, and a target above the wall gets the velocity of its mirror
// image with u2 reversed. Folding and unfolding see to that around the evaluators, which therefore
// meet points in x2 <= 0 alone. They fuse the image's field into their own pass over the points.
// The free kernel has no wall, and with it nothing is folded.
#pragma once

#include "velocity/biot_savart.h"
#include "velocity/point_stats.h"

// The velocity u1 + i u2 at a target in the fluid, given F there and at its mirror image.
static inline Complex images_velocity(const BiotSavart *kernel, Complex field, Complex mirrored) {
    const double sign = kernel->kind == KERNEL_IMAGE ? 1 : -1;
    return complex_of(cimag(field) + sign * cimag(mirrored), creal(field) - creal(mirrored)) *
           (1 / (2 * PI));
}

// Batches with all their points mirrored into x2 <= 0, and no circulation in those that were not
// in the fluid. A batch that lies in the fluid is not copied. Zeroed, it is ready for use.
typedef struct {
    Batch batch[MAX_BATCHES];
    Batches batches;
    PointStats stats;
    Buffer storage;
} FoldedPoints;

// The targets of `folded` share their velocities with those of `given`.
Status images_fold(Comm *comm, double period, bool has_wall, Batches given, FoldedPoints *folded);

// Turns the velocities at the folded targets into those at the given ones. Not collective.
void images_unfold(const BiotSavart *kernel, Batches given, const FoldedPoints *folded);

void folded_release(FoldedPoints *folded);

// ΣΓ of the sources that are not beyond the wall, over all ranks.
double fluid_circulation(Comm *comm, bool has_wall, Batches batches);

// The velocity at (x1, x2) from this rank's sources, by a plain loop. It is exact, and slow.
Complex images_exact_sum(const BiotSavart *kernel, Batches batches, double x1, double x2);
