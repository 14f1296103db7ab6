// The velocity before any boundary corrects it: that of the Biot-Savart sum, of the stream, and of
// the wake that has been let go.
#pragma once

#include "boundary/wake.h"
#include "velocity/velocity.h"

// The flow as a boundary meets it at the end of a step. Step 0 is the initial state.
typedef struct {
    int64_t step;
    double time, dt;
    Complex stream; // U
    Batches vorticity;
    MeshShape mesh; // for any sum that the boundary needs
} BoundaryStep;

// Borrows all that it points to.
typedef struct {
    Comm *comm;
    Velocity *velocity;
    BiotSavart kernel;
    WakeZone zone;
    const Wake *wake;
    Buffer nodes; // working memory
} Induction;

// It may leave a failure to be agreed.
Status induction_apply(Induction *induction, SumRequest request, Complex stream);

// A request for the velocity that a step's vorticity induces at `targets`. It points to the last
// two arguments, and leaves the run unchanged.
SumRequest request_at(const BoundaryStep *step, Batch targets, Batch batches[MAX_BATCHES],
                      MeshShape *shape);

// The step with one more batch in its vorticity. `batches` holds that vorticity already, or gets
// it.
BoundaryStep step_with(const BoundaryStep *step, Batch added, Batch batches[MAX_BATCHES]);
