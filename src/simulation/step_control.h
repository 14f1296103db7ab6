// Adaptive time stepping. Each step of the schedule is divided into equal substeps, as many as the
// fastest eddies need, and a substep is bisected where the input has a pulse or a jump. The
// controller's constants are in scheme/default_rules.h.
#pragma once

#include "scheme/solver.h"

// The controller's state. Zeroed, it takes one substep in each step.
typedef struct {
    int64_t extra_substeps; // substeps beyond the first in a step of the method's dt
} StepControl;

// What looks at the flow after each of the solver's steps. It is collective.
typedef struct {
    Status (*observe)(void *context, const Solution *solution);
    void *context;
} StepObserver;

// Steps the solver to `time`. `was_refined` tells whether a substep had to be halved. It is
// collective.
Status step_control_advance(const StepControl *control, Solver *solver, double time,
                            StepObserver observer, bool *was_refined);

// Chooses the substeps anew, if the method adapts them, given the greatest vorticity in an eddy
// and the length of the latest step. Returns 0 if the substeps now resolve that eddy, and else the
// step that would. It is not collective.
double step_control_adapt(StepControl *control, const Method *method, double eddy_vorticity,
                          double dt);

void step_control_serialize(StepControl *control, Archive *archive);
