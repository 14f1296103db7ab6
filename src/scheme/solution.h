// A read-only view of the flow between two steps, as the diagnostics see it. Looking at it never
// changes the run.
#pragma once

#include "boundary/boundaries.h"
#include "scheme/population.h"

// The batches whose sum is the vorticity: its sets of particles, and its lifted part.
enum { VORTICITY_BATCHES = SET_COUNT + 1 };

// Borrows all that it points to.
typedef struct {
    const StepContext *context;
    const Population *population; // of the vorticity
    Batch vorticity[VORTICITY_BATCHES];
    Velocity *velocity; // the bare Biot-Savart sum
    Boundaries *boundaries;
} Solution;

// Returns the solution in the form that the boundary's functions take.
static inline BoundaryStep solution_step(const Solution *solution) {
    const StepContext *context = solution->context;
    const Counters *now = context->counters;
    return (BoundaryStep){
        now->step,
        now->time,
        now->last_dt,
        present_stream(context),
        batch_list_of((Batches){solution->vorticity, VORTICITY_BATCHES}, &context->comm->error),
        now->mesh};
}

// Sets the velocity at this rank's `targets`. It is collective.
static inline Status solution_velocity(const Solution *solution, Batch targets) {
    BoundaryStep step = solution_step(solution);
    if (first_sheet_is_bound(solution->context)) step.particles.count = SHEET;
    return boundaries_probe(solution->boundaries, &step, targets);
}
