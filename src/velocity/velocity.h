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

// Sets the velocity of every target. Keep `shape` with the run's state, and pass a copy of it to
// leave the run unchanged.
Status velocity_sum(Velocity *velocity, Batches batches, MeshShape *shape);

// The evaluator that did the latest sum, or most of it.
Evaluator velocity_evaluator(const Velocity *velocity);
