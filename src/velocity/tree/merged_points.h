// Some or all of a sum's points: this rank's own, merged with sorted runs from other ranks. Nothing
// here is collective.
#pragma once

#include "velocity/tree/local_points.h"

// Zeroed, it is empty and ready for use.
typedef struct {
    OwnPoints own;
    int64_t count;
    uint64_t *key;
    double *x1, *x2, *gamma;
    int64_t *home;    // NO_HOME if this rank is not to find its velocity; a guest's is below that
    Complex *answers; // the velocity of each guest, if they are wanted
    Buffer storage, runs;
} MergedPoints;

// Sorts this rank's own.
static inline void merged_begin(const Sum *sum, Selection selection, MergedPoints *merged) {
    own_points_sort(sum, selection, &merged->own, &merged->storage);
}

// The guests are `count` sorted runs, of which the r-th is `run(runs, r)` of the points.
typedef struct {
    const Point *points;
    int count;
    Range (*run)(const void *runs, int which);
    const void *runs;
    Complex *answers; // room for each; NULL if their own ranks find their velocities
} Guests;

// A failure leaves no points.
void merged_complete(MergedPoints *merged, const Guests *guests, Error *error);

// Sets the velocity of a point that has a home, given F there and at its mirror image.
void merged_deliver(const MergedPoints *merged, int64_t point, Complex field, Complex mirrored);

void merged_release(MergedPoints *merged);
