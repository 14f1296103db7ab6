// Up to about a thousand of a sum's points, chosen by their coordinates alone. It shows how they
// are spread, which the cost of an evaluator depends on.
#pragma once

#include "velocity/biot_savart.h"
#include "velocity/point_stats.h"

typedef struct {
    double x1, x2;
    union {
        uint64_t cell;     // while the sample is taken: a hash of its square of side δ
        double neighbours; // afterwards: about how many sources act on it from within δ
    };
    bool is_source, is_target;
} Sample;

// Zeroed, it is ready for use. Every rank has all of it.
typedef struct {
    Sample *samples;
    int64_t count;
    double *sorted[2]; // their x1 and their x2
    Buffer mine, all, scratch;
} PointSample;

// `stats` are those of `batches`.
Status sample_take(Comm *comm, PointSample *sample, const BiotSavart *kernel, Batches batches,
                   const PointStats *stats);

// A rectangle that holds all but the share `trim` of the sample on each side. Its edges are rounded
// outwards, to a unit that grows with its size plus `margin`. Not collective.
Bounds sample_core(const PointSample *sample, double trim, double margin);

// The same for the points that have more than `crowd` neighbours. It is empty if none has.
Bounds sample_crowded_core(const PointSample *sample, double crowd, double margin);

void sample_release(PointSample *sample);
