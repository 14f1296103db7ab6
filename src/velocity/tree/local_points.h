// This rank's points of a sum, sorted in Morton (Z-curve) order, each with the index of its origin
// in the batches. The order depends only on the points, so sums taken in that order do not depend
// on the ranks. Nothing here is collective.
#pragma once

#include "velocity/evaluator.h"

typedef struct {
    uint64_t key;         // the Morton key; its lowest bit is set for a target
    double x1, x2, gamma; // x1 is wrapped into one period; Γ = 0 if it is not a source
} Point;

static inline bool point_is_target(const Point *point) {
    return point->key & 1;
}

// A total order: ties between keys are broken by position and then by circulation.
static inline bool point_precedes(const Point *a, const Point *b) {
    if (a->key != b->key) return a->key < b->key;
    if (a->x1 != b->x1) return a->x1 < b->x1;
    return a->x2 != b->x2 ? a->x2 < b->x2 : a->gamma < b->gamma;
}

// An origin index is the place in the batches where a target's velocity is stored. It is never
// negative, and a point that is not a target has NO_ORIGIN.
enum { NO_ORIGIN = -1 };

// The sorted points and their origins. It borrows the batches. Zero-initialise it before its first
// use.
typedef struct {
    // A period shorter than 4δ is replaced by a multiple of it, and the sources are repeated.
    BiotSavart kernel;
    Batches batches;
    PairSelection selection;
    double key_area; // the area of the plane that one key covers
    int64_t count;
    Point *point;
    int64_t *origin;
    Buffer storage;
} LocalPoints;

// Collects and sorts the points that take part in the selected pairs. A failure leaves no points,
// and is recorded for the next comm_check_error().
void local_points_sort(const Sum *sum, PairSelection selection, LocalPoints *local,
                       Buffer *scratch);

// Stores a target's velocity in its batch. For OUTLIERS_ON_INLIERS it adds to the velocity that the
// mesh has stored.
void local_points_set_velocity(const LocalPoints *local, int64_t origin, Complex velocity);
