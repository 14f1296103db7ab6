// The induced velocity before any boundary corrects it: that of the Biot-Savart sum, of the stream,
// and of the far wake.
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
    Buffer nodes; // working memory
} Induction;

// Sets the velocity at the request's targets. It is collective, and may leave a failure to be
// checked.
Status induction_apply(Induction *induction, SumRequest request, Complex stream);

// What a SumRequest points to.
typedef struct {
    BatchList batches;
    MeshShape shape;
} SumStorage;

// Returns a request for the velocity that a step's particles induce at `targets`, which leaves the
// run unchanged. It is not collective.
SumRequest request_at(const BoundaryStep *step, Batch targets, SumStorage *storage, Error *error);
