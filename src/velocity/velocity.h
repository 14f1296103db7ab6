// Computes the velocity that vortex blobs induce at target points (the Biot-Savart sum), by direct
// summation, the fast multipole method or a particle-mesh method. Unless the user names one, each
// sum takes the evaluator with the lowest estimated cost.
//
// The result depends only on the set of points, not on their order, their batches or their ranks.
// Functions are collective unless they say otherwise.
#pragma once

#include "base/comm.h"
#include "particles/batch.h"
#include "velocity/biot_savart.h"
#include "velocity/simd/kernels.h"

typedef struct Velocity Velocity;

typedef struct {
    BiotSavart kernel;
    EvaluatorChoice evaluator;
    const SimdKernels *simd; // NULL selects the widest instruction set that the processor has
} VelocitySetup;

// Returns the widest instruction set that every rank can run, given this rank's `widest`. All ranks
// must use the same one, because the sets round differently.
const SimdKernels *velocity_common_simd(Comm *comm, const SimdKernels *widest);

// Borrows `comm`. The caller must destroy `*velocity` even if this fails.
Status velocity_create(Comm *comm, VelocitySetup setup, Velocity **velocity);
void velocity_destroy(Velocity *velocity);

typedef struct {
    Batches batches;
    // The sum updates the shape, which is part of the run's state. Pass a copy to leave the run
    // unchanged.
    MeshShape *shape;
    // The sources are those of the previous sum, so a mesh need only interpolate its field again.
    bool same_sources;
    // The sum only samples the flow, so a mesh made for it would not be used again.
    bool is_one_off;
    // The sum resembles the step's last one, so a mesh that met the tolerance then is not checked.
    bool keeps_refinement;
    // The sources have fine structure only for a while, as after an impulsive start, so the
    // refinement may relax even when no mesh is used.
    bool smooths_out;
    // A method to use whatever its cost and error. Zeros leave the choice to the sum.
    SumMethod imposed;
} SumRequest;

// Sets the velocity of every target.
Status velocity_sum(Velocity *velocity, SumRequest request);

// Returns the main evaluator of the last sum without `keeps_refinement`. Not collective.
EvaluatorChoice velocity_evaluator(const Velocity *velocity);

// Returns the method of the last sum of any kind. Not collective.
SumMethod velocity_method(const Velocity *velocity);

// Says whether a one-off sum has so many more targets than sources that it first frees the memory
// of the evaluators that it does not use. Not collective.
static inline bool velocity_is_large_sampling(double sources, double targets) {
    return targets > max(2 * sources, 0x1p17);
}
