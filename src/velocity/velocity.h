// The Biot-Savart sum, behind one interface for all evaluators.
//
// The result depends on the set of points alone: not on their order, their batches or their ranks.
#pragma once

#include "base/team.h"
#include "velocity/law.h"
#include "velocity/simd/kernels.h"

typedef struct Velocity Velocity;

typedef struct {
    Law law;
    Evaluator evaluator;
    const Kernels *kernels; // NULL: the widest that the processor has
} VelocitySetup;

Status velocity_create(Team *team, VelocitySetup setup, Velocity **velocity);
void velocity_destroy(Velocity *velocity);

// Sets the velocity of every target. `refinement` is all that one sum tells the next: start it at
// 0, keep it with the run's state, and pass a copy to leave the run unchanged.
Status velocity_sum(Velocity *velocity, Batches batches, int64_t *refinement);

// The evaluator that did the latest sum, or most of it.
Evaluator velocity_evaluator(const Velocity *velocity);
