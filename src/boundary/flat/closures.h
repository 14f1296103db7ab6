// The closures of the flat wall: ways to find its vorticity θ, and the sheet that a step adds.
#pragma once

#include "boundary/boundary.h"
#include "boundary/flat/slip.h"

// What a closure is given, and its working memory, which starts as zeros.
typedef struct {
    Team *team;
    const Flow *flow;
    BoundarySetup setup;
    Boundary *boundary; // for the velocity
    SlipWorkspace slip;
    Particles probes;
} ClosureContext;

typedef struct {
    bool cancels_slip;   // the sheet comes first and θ follows from it, not the other way round
    bool solves_no_slip; // the result converges to Navier-Stokes, given the right input

    // Sets the sheet's circulation per unit length on each panel. NULL if there is no wall term.
    Status (*sheet)(ClosureContext *context, const BoundaryStep *step, const BoundaryState *state,
                    double *strengths);

    // Sets the state's θ. `emitted` is the circulation of each panel's latest sheet, if it has one.
    Status (*theta)(ClosureContext *context, const BoundaryStep *step, const double *emitted,
                    BoundaryState *state);
} Closure;

extern const Closure CLOSURES[CLOSURE_COUNT];

// For -wall, in the same order, and then NULL.
extern const char *const CLOSURE_NAMES[];

void closure_context_release(ClosureContext *context);
