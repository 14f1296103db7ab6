// The interface that each algorithm for the Biot-Savart sum implements: direct summation, the fast
// multipole method (FMM) and the particle-mesh method. velocity.c chooses among them by cost.
#pragma once

#include "velocity/point_sample.h"
#include "velocity/simd/kernels.h"

// The inputs of one sum, all borrowed. Its points lie in the fluid or on its boundary.
typedef struct {
    Comm *comm;
    const BiotSavart *kernel;
    const SimdKernels *simd;
    Batches batches;
    const PointStats *stats;
    const PointSample *sample; // NULL unless the cost estimates need one
    MeshShape *shape;
    bool same_sources;     // the evaluator may reuse the field of its last sum
    bool keeps_refinement; // a mesh skips its error estimate and keeps its spacing
    double max_nodes;      // the cost of a larger mesh is penalised for its memory
} Sum;

// The source-target pairs to sum, named as SOURCES_ON_TARGETS. Inliers lie in `box` and outliers
// outside it. An evaluator may sum only among the inliers, and leave the other pairs to the FMM.
typedef struct {
    enum { ALL_PAIRS, INLIERS_ON_INLIERS, OUTLIERS_ON_INLIERS, ALL_ON_OUTLIERS } pairs;
    Bounds box;
} PairSelection;

// The estimated cost of a sum, in τ over all ranks (base/cost_model.h), and the pairs that the
// evaluator would sum itself. The cost includes the pairs that it leaves to the FMM.
typedef struct {
    double cost;
    PairSelection selection;
} CostEstimate;

typedef struct {
    // True if some sums are too large for it. Its cost is then estimated even if the user chose it.
    bool may_decline;

    // Allocates a workspace, which the caller owns. Returns NULL on failure. Not collective.
    void *(*create)(Error *error);

    // Estimates the cost; an infinite cost declines the sum. An estimate above `best_cost`, the
    // lowest so far, need not be refined.
    Status (*cost)(const Sum *sum, double best_cost, CostEstimate *estimate);

    // Sets the velocity of the targets, or adds to it for OUTLIERS_ON_INLIERS. Collective. If it
    // clears `met_tolerance` instead, it has refined `sum->shape`, and the caller must choose an
    // evaluator again.
    Status (*apply)(void *workspace, const Sum *sum, PairSelection selection, bool *met_tolerance);

    void (*destroy)(void *workspace);
} Evaluator;
