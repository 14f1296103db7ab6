// The boundary conditions of the vorticity: no slip on the surfaces and on the flat wall, and the
// far field. This module creates those conditions, and evaluates the flow's velocity, to which they
// all contribute. The functions that return a Status are collective.
#pragma once

#include "boundary/condition_list.h"
#include "boundary/induction.h"
#include "boundary/setup.h"
#include "boundary/wall_state.h"

// It must not be copied or moved, since its conditions point into it.
typedef struct {
    Induction induction;
    WallState wall, surfaces; // zeroed where the flow has none
    ConditionList conditions;
    Condition *on_surfaces; // the entry of `conditions` for the surfaces, or NULL
} Boundaries;

// Borrows its arguments. Release the boundaries whatever the outcome.
Status boundaries_create(Comm *comm, const Flow *flow, BoundarySetup setup, Velocity *velocity,
                         Boundaries *boundaries);
void boundaries_release(Boundaries *boundaries);

// Sets the flow's velocity at the request's targets.
Status boundaries_velocity(Boundaries *boundaries, SumRequest request, double time, Complex stream);

// Sets the velocity that a step's particles induce at this rank's `targets`. It does not affect
// later steps.
Status boundaries_probe(Boundaries *boundaries, const BoundaryStep *step, Batch targets);

// Gives this rank's part of the sheets that are bound to the surfaces. They are valid until the
// next call of any function here.
Status boundaries_bound_sheets(Boundaries *boundaries, double time, Batch *sheets);

// Finds the root mean square of the slip that a step's particles leave.
Status boundaries_slip(Boundaries *boundaries, const BoundaryStep *step, double *slip);
