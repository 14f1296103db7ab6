// The Biot-Savart sum, behind one interface for all evaluators.
//
// The result depends on the set of points alone: not on their order, their batches or their ranks.
#pragma once

#include "base/comm.h"
#include "particles/batch.h"
#include "velocity/biot_savart.h"
#include "velocity/simd/kernels.h"

typedef struct Velocity Velocity;

typedef struct {
    BiotSavart kernel;
    EvaluatorChoice evaluator;
    const SimdKernels *simd; // NULL: the widest that the processor has
} VelocitySetup;

// The widest kernels that every rank can run, given this rank's `widest`. The sets round
// differently.
const SimdKernels *velocity_common_simd(Comm *comm, const SimdKernels *widest);

// Borrows the team. Destroy the velocity whatever the outcome.
Status velocity_create(Comm *comm, VelocitySetup setup, Velocity **velocity);
void velocity_destroy(Velocity *velocity);

typedef struct {
    Batches batches;
    MeshShape *shape;  // part of the run's state; pass a copy to leave the run unchanged
    bool same_sources; // as in the sum just before, whose field a mesh can then interpolate again
    bool is_one_off;   // it samples the flow, so that a mesh made for it would not be used again
    bool keeps_refinement; // it is much like the step's last sum, so a mesh that met that will do
    bool smooths_out;      // the sources are rough only for a while, as when a boundary starts
    SumMethod imposed;     // whatever its cost and error; zeros leave the choice to the sum
} SumRequest;

// Sets the velocity of every target.
Status velocity_sum(Velocity *velocity, SumRequest request);

// The evaluator that did most of the latest sum that chose its own shape. Not collective.
EvaluatorChoice velocity_evaluator(const Velocity *velocity);

// Of the very latest sum. Not collective.
SumMethod velocity_method(const Velocity *velocity);
