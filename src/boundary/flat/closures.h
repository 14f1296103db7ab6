// The closures of the flat wall: ways to find its vorticity θ, and the sheet that a step adds.
#pragma once

#include "boundary/flat/slip.h"
#include "boundary/induction.h"
#include "boundary/setup.h"
#include "boundary/sheet.h"

// What a closure is given, and its working memory, which starts as zeros.
typedef struct {
    Comm *comm;
    const Flow *flow;
    BoundarySetup setup;
    Induction *induction;
    SlipWorkspace slip;
    Particles points; // probes, or the pairs that stand for a sheet's depth
} ClosureContext;

typedef struct {
    bool cancels_slip;   // the sheet comes first and θ follows from it, not the other way round
    bool solves_no_slip; // the result converges to Navier-Stokes, given the right input

    // Sets the steady θ that gives the step's sheet, on each panel and beyond them. NULL if there
    // is no wall term.
    Status (*sheet)(ClosureContext *context, const BoundaryStep *step, const WallState *state,
                    double *means);

    // Sets the state's θ. `sheet` is the step's, if it has one.
    Status (*theta)(ClosureContext *context, const BoundaryStep *step, const Sheet *sheet,
                    WallState *state);
} Closure;

extern const Closure CLOSURES[CLOSURE_COUNT];

// For -wall, in the same order, and then NULL.
extern const char *const CLOSURE_NAMES[];

void closure_context_release(ClosureContext *context);
