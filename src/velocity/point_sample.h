// A pseudo-random sample of up to about a thousand of the sources and targets of a Biot-Savart sum.
// From it the direct, multipole and mesh evaluators estimate their costs and find outliers. A hash
// of a point's coordinates decides whether it is sampled, so the sample does not depend on the
// ranks.
#pragma once

#include "velocity/biot_savart.h"
#include "velocity/point_stats.h"

typedef struct {
    double x1, x2;
    union {
        uint64_t cell;     // during sampling: a hash of its grid cell of side δ
        double neighbours; // afterwards: the estimated number of sources within δ of a target
    };
    bool is_source, is_target;
} Sample;

// Every rank holds the whole sample. Zero-initialise it before its first use.
typedef struct {
    Sample *samples;
    int64_t count;
    double *sorted[2]; // the samples' x1 and x2, each in ascending order
    Buffer local, all, scratch;
} PointSample;

// Samples `batches`, whose statistics are `stats`. Collective.
Status sample_take(Comm *comm, PointSample *sample, const BiotSavart *kernel, Batches batches,
                   const PointStats *stats);

// Returns a box that leaves out at most the fraction `trim` of the sample on each side. Its edges
// are rounded outwards, to a unit that grows with its size plus `margin`. Not collective.
Bounds sample_trimmed_box(const PointSample *sample, double trim, double margin);

// Returns a box, rounded likewise, around the samples that have more than `min_neighbours`
// neighbours. It is empty if there are none. Not collective.
Bounds sample_dense_box(const PointSample *sample, double min_neighbours, double margin);

void sample_release(PointSample *sample);
