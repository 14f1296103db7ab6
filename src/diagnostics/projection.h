// The L2 (Galerkin) projection of the particles' vorticity onto cubic B-splines, over the fluid
// alone. Unlike a blob, it does not smear ω across the wall, so it is accurate up to the wall.
//
// With b = ∫ω B, the splines' mass matrix M and their stiffness matrix K, the fit is M⁻¹b. The
// enstrophy is ½ b·M⁻¹b, and the energy is ½ ∫ψω = ½ b·K⁻¹b. The matrices are diagonal in the
// Fourier modes along the wall, and banded across it. Functions that take a Comm are collective.
#pragma once

#include "grid/slabs.h"
#include "grid/transpose.h"

// Zeroed, it is ready for projection_begin().
typedef struct {
    Grid grid;
    Bounds bounds, mine; // bounding boxes of all projected particles, and of this rank's
    double scale;
    bool is_open, has_no_wall;
    double far;
    double *nodes; // this rank's window, for spline_spread() with `mine` and `scale`
    const Complex *modes;
    Slabs slabs;
    Transpose transpose;
    Buffer slab, columns, mode, solution;
} Projection;

typedef struct {
    Bounds all, mine; // bounding boxes of the particles on all ranks, and on this one
    double h1, h2;    // the spacings of the splines
    double period;    // 0 on an open wall
    // The particles fill little of the period, and are fitted as if there were no period.
    bool is_local;
    double circulation_bound; // at least Σ|Γ|
    bool has_no_wall;
    // With no wall, the energy of a net circulation is counted out to this distance. It is 0 if no
    // energy is wanted.
    double far;
} ProjectionSetup;

// Estimates the number of nodes in the grid. It is not collective.
double projection_nodes(ProjectionSetup setup);

// Zeroes the nodes. The caller spreads particles onto them, and then calls projection_end().
Status projection_begin(Comm *comm, Projection *projection, ProjectionSetup setup);
void projection_end(Comm *comm, Projection *projection);

typedef struct {
    double energy, enstrophy, circulation;
    double moments[2];  // ∫x ω about the centre, with no wall; integrals_add() skips it
    double wavy_energy; // the part of the energy that varies along the wall
    // ½∫|∂1 u|², which is 0 in a parallel flow and half the enstrophy in a round vortex.
    double stretching;
} Integrals;

static inline void integrals_add(Integrals *sum, Integrals term, double weight) {
    sum->energy += weight * term.energy;
    sum->enstrophy += weight * term.enstrophy;
    sum->circulation += weight * term.circulation;
    sum->wavy_energy += weight * term.wavy_energy;
    sum->stretching += weight * term.stretching;
}

Integrals projection_integrals(Comm *comm, Projection *projection);

// Sets u1 of this rank's `points` to the fitted vorticity, and overwrites their u2. A lumped mass
// matrix smooths the fit, which prevents ringing around features narrower than the splines.
Status projection_sample(Comm *comm, Projection *projection, bool is_lumped, const Batch *points);

void projection_release(Projection *projection);
