// Adaptive integration of a vorticity field: its tiles are halved until it is nearly uniform in
// each part.
#pragma once

#include "base/comm.h"
#include "flow/vorticity_field.h"

typedef struct {
    Bounds bounds;
    double amount;
    double variation[2]; // as in a CellEstimate
} Leaf;

// Zeroed, it is empty and ready for use.
typedef struct {
    Leaf *leaf;
    int64_t count;
    Buffer storage, patches;
} Leaves;

typedef struct {
    double blur;      // of Σ|Γ| × length: how far one leaf may misplace its circulation
    double length;    // on which the flow is resolved; the field's own extent counts if it is less
    double particles; // a leaf that holds less than one of so many is not halved for its blur
} Accuracy;

// Gives each rank some of the leaves in which the field at `time` is not negligible, in no order.
// Together they do not depend on the ranks.
Status quadrature_apply(Comm *comm, const VorticityField *field, double time, Accuracy accuracy,
                        Leaves *leaves);

void leaves_release(Leaves *leaves);
