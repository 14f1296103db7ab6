// The influence matrix of a vortex panel method, and its direct solution. It gives the sheet
// strengths γ, constant on each panel, that leave no tangential velocity on the solid side of any
// panel:
//
//   -γ_i/2 + Σ_j γ_j ∫_j α_i ds / (2π ℓ_i) + λ = -v_i.
//
// Here α_i is the angle that panel i subtends at a point, ℓ_i is its length, and v_i is the mean
// velocity along it from all other sources. These equations leave the circulation around a body or
// a second wall undetermined. Each of those therefore has one more equation, which prescribes Σγℓ,
// and one more unknown λ, which absorbs the discretisation error of the others.
#pragma once

#include "base/matrix_inverse.h"
#include "geometry/surfaces.h"
#include "velocity/biot_savart.h"

// Each rank owns a block of rows of the inverse matrix. A zeroed operator is empty.
typedef struct {
    DenseMatrix inverse; // it has a row for each panel, and then one for each surface
} PanelOperator;

// These return the size of the matrix and the floating-point operations of inverting it, both of
// which the ranks share. They are not collective.
double panel_operator_bytes(const Surfaces *surfaces);
double panel_operator_operations(const Surfaces *surfaces);

// Assembles the matrix for the panels' present positions, and inverts it. It is collective.
Status panel_operator_update(Comm *comm, const Surfaces *surfaces, const BiotSavart *kernel,
                             PanelOperator *op);

// On entry `values` holds each panel's -v and then each surface's Σγℓ, which is ignored for an
// enclosure. On return it holds γ. It is collective.
void panel_operator_solve(Comm *comm, const PanelOperator *op, double *values);

void panel_operator_release(PanelOperator *op);
