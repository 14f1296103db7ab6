// The points from which a rank builds its tree: a k-way merge, in Morton order, of its local points
// with sorted ranges of points from other ranks. Nothing here is collective.
#pragma once

#include "velocity/tree/local_points.h"

// A structure of arrays. Zero-initialise it before its first use.
typedef struct {
    LocalPoints local;
    int64_t count;
    uint64_t *key;
    double *x1, *x2, *gamma;
    // Where each velocity goes: an origin index for a local target, NO_ORIGIN if this rank does not
    // compute it, and a value below NO_ORIGIN for a remote target.
    int64_t *origin;
    Complex *remote_velocities; // borrowed from RemotePoints; may be NULL
    Buffer storage, ranges;
} MergedPoints;

// Collects and sorts the local points.
static inline void merged_begin(const Sum *sum, PairSelection selection, MergedPoints *merged) {
    local_points_sort(sum, selection, &merged->local, &merged->storage);
}

// Points from other ranks, as `count` sorted ranges of `points`. `range(ranges, r)` is the r-th.
typedef struct {
    const Point *points;
    int count;
    Range (*range)(const void *ranges, int which);
    const void *ranges;
    Complex *velocities; // one per point; NULL if their own ranks compute them
} RemotePoints;

// Merges the remote points with the local ones. A failure leaves no points.
void merged_complete(MergedPoints *merged, const RemotePoints *remote, Error *error);

// Stores the velocity of a local or remote target, given F there and at its mirror image.
void merged_set_velocity(const MergedPoints *merged, int64_t point, Complex field,
                         Complex mirrored);

void merged_release(MergedPoints *merged);
