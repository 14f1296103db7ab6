// Adaptive quadrature of a vorticity field, by Simpson's rule with recursive bisection. The cells
// of the field's base mesh are bisected until it is nearly uniform in each. The resulting leaf
// cells serve to measure the field and to seed particles.
#pragma once

#include "base/comm.h"
#include "flow/vorticity_field.h"

typedef struct {
    Bounds bounds;
    double amount;       // ∫ω over the cell
    double variation[2]; // as in CellEstimate
} Leaf;

// One rank's leaf cells. It owns its memory. Zeroed, it is empty and ready for use.
typedef struct {
    Leaf *leaf;
    int64_t count;
    Buffer storage, patches;
} Leaves;

typedef struct {
    // Bounds a leaf's error in the first moment, as a fraction of Σ|Γ| × length.
    double blur;
    // The length on which the flow is resolved. The field's own extent is used if that is less.
    double length;
    // A leaf that holds less than Σ|Γ|/particles is not bisected for its first moment.
    double particles;
} Accuracy;

// Gives each rank some of the leaf cells in which the field at `time` is not negligible, in no
// particular order. Their union does not depend on the number of ranks. It is collective.
Status quadrature_apply(Comm *comm, const VorticityField *field, double time, Accuracy accuracy,
                        Leaves *leaves);

void leaves_release(Leaves *leaves);
