// The sheets γ, constant on each panel, that leave no velocity along the solid side of any panel:
//
//   -γ_i/2 + Σ_j γ_j ∫_j α_i ds / (2π ℓ_i) + λ = -v_i.
//
// Here α_i is the angle under which a point sees panel i, and v_i the mean velocity along it from
// all else. That leaves the circulation around a body or a second wall open, so each has one more
// equation, which gives Σγℓ, and a λ, which takes up the error of the others.
#pragma once

#include "base/exchange.h"
#include "geometry/surfaces.h"
#include "velocity/biot_savart.h"

// Each rank holds its share of the rows of the matrix's inverse. Zeroed, it is empty.
typedef struct {
    int size; // the panels, and then the surfaces
    ExchangeBuffer rows;
    double *solution;
} PanelOperator;

// Of the whole matrix, which rank 0 holds while it inverts it. Not collective.
double panel_operator_bytes(const Surfaces *surfaces);

// Assembles the matrix for the panels where they now are, and inverts it.
Status panel_operator_update(Comm *comm, const Surfaces *surfaces, const BiotSavart *kernel,
                             PanelOperator *panel_operator);

// `values` has each panel's -v and then each surface's Σγℓ, and gets γ. An enclosure's Σγℓ is
// ignored.
void panel_operator_solve(Comm *comm, const PanelOperator *panel_operator, double *values);

void panel_operator_release(PanelOperator *panel_operator);
