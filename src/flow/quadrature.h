// Adaptive quadrature of a vorticity field, by Simpson's rule with recursive bisection. The cells
// of the field's base mesh are bisected until it is nearly uniform in each. The resulting leaf
// cells serve to measure the field and to seed particles.
#pragma once

#include "base/comm.h"
#include "flow/vorticity_field.h"

typedef struct {
    Bounds bounds;
    double integral;     // ∫ω over the cell
    double variation[2]; // as in CellEstimate
} LeafCell;

// One rank's leaf cells. It owns its memory. Zeroed, it is empty and ready for use.
typedef struct {
    LeafCell *leaf;
    int64_t count;
    Buffer storage, estimates;
} LeafCells;

typedef struct {
    // Bounds a leaf's error in the first moment, as a fraction of Σ|Γ| × length.
    double moment_error;
    // The length on which the flow is resolved. The field's own extent is used if that is less.
    double length;
    // A leaf that holds less than Σ|Γ|/particles is not bisected for its first moment.
    double particles;
} QuadratureTolerance;

// Gives each rank some of the leaf cells in which the field at `time` is not negligible, in no
// particular order. Their union does not depend on the number of ranks. It is collective.
Status quadrature_apply(Comm *comm, const VorticityField *field, double time,
                        QuadratureTolerance tolerance, LeafCells *leaves);

void leaf_cells_release(LeafCells *leaves);
