// The induced velocity before any boundary corrects it: the Biot-Savart sum over the particles,
// plus the free stream and the far-wake vortices.
#pragma once

#include "boundary/condition.h"
#include "boundary/wake.h"
#include "velocity/velocity.h"

// Borrows the communicator and the velocity.
typedef struct {
    Comm *comm;
    Velocity *velocity;
    BiotSavart kernel;
    WakeZone zone;
    Wake wake;
    Buffer nodes; // working memory for the far wake's grid
} Induction;

// Sets the velocity at the request's targets. It is collective, and may leave a failure to be
// checked.
Status induction_apply(Induction *induction, SumRequest request, Complex stream);

// The storage that a SumRequest points to. It must outlive the request.
typedef struct {
    BatchList batches;
    MeshShape shape;
} SumStorage;

// Returns a request for the velocity that a step's particles induce at `targets`. Such a sum does
// not affect later steps. It is not collective.
SumRequest request_at(const BoundaryStep *step, Batch targets, SumStorage *storage, Error *error);
