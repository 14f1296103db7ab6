// The wall closures: the rules that determine the flat wall's vorticity θ and the vortex sheet that
// a step emits. The -wall option picks a row of CLOSURES. A closure's functions are collective.
#pragma once

#include "boundary/flat/slip.h"
#include "boundary/induction.h"
#include "boundary/setup.h"
#include "boundary/sheet.h"

// A closure's inputs, which it borrows, and its working memory, which starts zeroed.
typedef struct {
    Comm *comm;
    const Flow *flow;
    BoundarySetup setup;
    Induction *induction;
    SlipWorkspace slip;
    Particles points; // velocity probes, or the dipoles of boundary/depth_dipoles.h
} ClosureContext;

typedef struct {
    bool cancels_slip;   // θ follows from the sheet, rather than the sheet from θ
    bool solves_no_slip; // the result converges to Navier-Stokes, given the right input

    // Sets the steady θ that would emit the step's sheet, on each panel and beyond the panels. It
    // is NULL if the closure emits nothing.
    Status (*sheet)(ClosureContext *context, const BoundaryStep *step, const WallState *state,
                    double *means);

    // Sets the state's θ at the end of the step. `sheet` is the step's sheet, if it emitted one.
    Status (*theta)(ClosureContext *context, const BoundaryStep *step, const Sheet *sheet,
                    WallState *state);
} Closure;

extern const Closure CLOSURES[CLOSURE_COUNT];

// The values of -wall, in the order of CLOSURES and terminated by NULL.
extern const char *const CLOSURE_NAMES[];

void closure_context_release(ClosureContext *context);
