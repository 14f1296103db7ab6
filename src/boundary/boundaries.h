// All the boundaries of a flow together: the surfaces, the flat wall, and the end of the wake. The
// functions that return a Status are collective. boundary.h says what each does for one kind.
#pragma once

#include "boundary/boundary.h"

typedef struct Boundaries Boundaries;

// What they remember. Borrowed.
typedef struct {
    BoundaryState *wall, *surfaces;
    Wake *wake;
} BoundaryStates;

// Borrows its arguments. Destroy it whatever the outcome.
Status boundaries_create(Comm *comm, const Flow *flow, BoundarySetup setup, Velocity *velocity,
                         BoundaryStates states, Boundaries **created);
void boundaries_destroy(Boundaries *all);

// Sets the flow's velocity at the request's targets.
Status boundaries_velocity(Boundaries *all, SumRequest request, double time, Complex stream);

// The same at this rank's `targets`. It leaves the run unchanged.
Status boundaries_probe(Boundaries *all, const BoundaryStep *step, Batch targets);

// This rank's part of the sheets that are bound to moving surfaces, until the next call of any
// kind.
Status boundaries_bound_sheets(Boundaries *all, double time, Batch *sheets);

// Says that particles with at most this Σ|Γ| are about to move. Not collective.
void boundaries_expect(Boundaries *all, double circulation_bound);

bool boundaries_survival(Boundaries *all, Moves moves, double nu_dt, double *chances);

// After they have moved, while the stream has moved by `drift`. Takes the circulation of those that
// are let go, and returns the region outside which the others are to be dropped. Collective.
Bounds boundaries_let_go(Boundaries *all, Complex drift, Particles *carried);

// A trial keeps the panels as they are.
Status boundaries_find_sheet(Boundaries *all, const BoundaryStep *step, bool is_trial,
                             const Cells **cells);
void boundaries_place_sheet(const Boundaries *all, const BoundaryStep *step, Particles *sheet);
Status boundaries_find_theta(Boundaries *all, const BoundaryStep *step);

// The root mean square of the slip that the vorticity leaves.
Status boundaries_slip(Boundaries *all, const BoundaryStep *step, double *slip);
