// What the evaluators of the Biot-Savart sum have in common.
#pragma once

#include "velocity/point_sample.h"
#include "velocity/simd/kernels.h"

// One sum. Its points lie in the fluid or on its boundary.
typedef struct {
    Comm *comm;
    const BiotSavart *kernel;
    const SimdKernels *simd;
    Batches batches;
    const PointStats *stats;
    const PointSample *sample; // NULL until one is worth taking
    MeshShape *shape;
    bool same_sources; // as in this evaluator's latest sum, so that it may reuse their field
    bool keeps_refinement;
    double most_nodes; // a larger mesh is priced for its memory as well as for its time
} Sum;

// The pairs to sum. An evaluator may cover only a core of the points, and leave the strays outside
// it to another.
typedef struct {
    enum { ALL_PAIRS, WITHIN_CORE, STRAYS_ON_CORE, ALL_ON_STRAYS } pairs;
    Bounds core;
} Selection;

// What a sum would cost, in τ for all ranks together, and the pairs that the evaluator would take.
// The cost includes that of the pairs that it leaves.
typedef struct {
    double cost;
    Selection selection;
} CostEstimate;

typedef struct {
    // Whether it finds some sums too large. If it is asked for by name, it is priced all the same.
    bool may_decline;

    // Working memory, or NULL on failure. Not collective.
    void *(*create)(Error *error);

    // An infinite cost declines the sum. No effort need go into a price that is above `ceiling`.
    Status (*cost)(const Sum *sum, double ceiling, CostEstimate *price);

    // Sets the velocity of the targets; with STRAYS_ON_CORE, adds to it. If it clears
    // `met_tolerance` instead, it has refined the sum's shape and asks to be priced again.
    Status (*apply)(void *workspace, const Sum *sum, Selection selection, bool *met_tolerance);

    void (*destroy)(void *workspace);
} Evaluator;
