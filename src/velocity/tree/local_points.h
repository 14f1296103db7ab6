// This rank's points of a sum, sorted along a Z curve. The order depends on the points alone, so
// whatever is summed in it does not depend on the ranks. Nothing here is collective.
#pragma once

#include "velocity/evaluator.h"

typedef struct {
    uint64_t key;         // along the curve; the lowest bit says whether it is a target
    double x1, x2, gamma; // with x1 wrapped into one period; Γ = 0 if no source
} Point;

static inline bool point_is_target(const Point *point) {
    return point->key & 1;
}

static inline bool point_goes_before(const Point *a, const Point *b) {
    if (a->key != b->key) return a->key < b->key;
    if (a->x1 != b->x1) return a->x1 < b->x1;
    return a->x2 != b->x2 ? a->x2 < b->x2 : a->gamma < b->gamma;
}

// A home is where in the batches a target's velocity belongs. It is never negative.
enum { NO_HOME = -1 };

// Zeroed, it is empty and ready for use.
typedef struct {
    BiotSavart kernel; // with a period shorter than 4δ made longer, by repeating the sources
    Batches batches;
    Selection selection;
    double key_area; // of the part of the plane that one key stands for
    int64_t count;
    Point *point;
    int64_t *home;
    Buffer storage;
} OwnPoints;

// Takes those that have a part in the selected pairs. A failure leaves none, and is left to be
// agreed.
void own_points_sort(const Sum *sum, Selection selection, OwnPoints *own, Buffer *scratch);

// Sets a target's velocity. What strays give the core is added to what the mesh has set.
void own_points_deliver(const OwnPoints *own, int64_t home, Complex velocity);
