// The best fit of cubic splines to the particles' vorticity, in the L2 norm over the fluid alone.
// Unlike a blob, it does not smear the wall's value, so it is accurate right up to the wall.
//
// With b = ∫ω B, the splines' mass matrix M and their stiffness matrix K, the fit is M⁻¹b. The
// enstrophy is ½ b·M⁻¹b, and the energy ½ ∫ψω = ½ b·K⁻¹b. Along the wall these are diagonal in the
// Fourier modes; across it they are banded.
#pragma once

#include "grid/slabs.h"
#include "grid/transpose.h"

// Zeroed, it is ready for projection_begin().
typedef struct {
    Grid grid;
    Bounds bounds, mine; // of all that is projected, and of this rank's part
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
    Bounds all, mine; // of the particles on all ranks, and on this one
    double h1, h2;    // the spacings of the splines
    double period;    // 0 on an open wall
    bool is_local; // the particles fill little of the period, and are fitted as if there were none
    double circulation_bound; // at least Σ|Γ|
    bool has_no_wall;
    double far; // then a net circulation's energy counts out to this distance; 0 if no energy is
                // wanted
} ProjectionSetup;

// About how many nodes it takes. Not collective.
double projection_nodes(ProjectionSetup setup);

// Empties the nodes. Spread onto them, and then call projection_end().
Status projection_begin(Comm *comm, Projection *projection, ProjectionSetup setup);
void projection_end(Comm *comm, Projection *projection);

typedef struct {
    double energy, enstrophy, circulation;
    double moments[2];  // ∫x ω about the middle, with no wall; they are not added up
    double wavy_energy; // the part of the energy that varies along the wall
    double stretching; // ½∫|∂1 u|², which is 0 in a parallel flow and half the enstrophy in a round
                       // vortex
} Integrals;

static inline void integrals_add(Integrals *sum, Integrals term, double weight) {
    sum->energy += weight * term.energy;
    sum->enstrophy += weight * term.enstrophy;
    sum->circulation += weight * term.circulation;
    sum->wavy_energy += weight * term.wavy_energy;
    sum->stretching += weight * term.stretching;
}

Integrals projection_integrals(Comm *comm, Projection *projection);

// Sets u1 of this rank's `points` to the fitted vorticity, and spoils their u2. A lumped M
// smooths it, and keeps it from ringing around what is narrower than the splines.
Status projection_sample(Comm *comm, Projection *projection, bool is_lumped, const Batch *points);

void projection_release(Projection *projection);
