// The flow between two steps, as measurements see it. Looking at it never changes the run.
#pragma once

#include "boundary/boundaries.h"
#include "scheme/context.h"

// The batches whose sum is the vorticity: the state's sets, and the layer of Theorems 6 and 7.
enum { VORTICITY_BATCHES = SET_COUNT + 1 };

// Borrows all that it points to.
typedef struct {
    const StepContext *context;
    const State *state;
    Batch vorticity[VORTICITY_BATCHES];
    Velocity *velocity; // the bare sum
    Boundaries *boundaries;
} Solution;

// The solution in the form that the boundary's functions take.
static inline BoundaryStep solution_step(const Solution *solution) {
    const Counters *now = &solution->state->counters;
    return (BoundaryStep){now->step,
                          now->time,
                          now->last_dt,
                          present_stream(solution->context),
                          {solution->vorticity, VORTICITY_BATCHES},
                          now->mesh};
}

// Sets the velocity at this rank's `targets`. Collective.
static inline Status solution_velocity(const Solution *solution, Batch targets) {
    BoundaryStep step = solution_step(solution);
    if (first_sheet_is_bound(solution->context)) step.vorticity.count = SHEET;
    return boundaries_probe(solution->boundaries, &step, targets);
}
