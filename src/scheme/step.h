// The time step of the random vortex method, which takes every population of a state from one time
// to the next. The functions that return a Status are collective.
#pragma once

#include "boundary/boundaries.h"
#include "scheme/population_step.h"
#include "scheme/state.h"

// Borrows what the first three members point to. With the rest zeroed, it is ready for use.
typedef struct {
    const StepContext *context;
    State *state;
    Boundaries *boundaries; // which give the velocity
    PopulationStep populations[MAX_POPULATIONS];
    bool has_stepped;
    Instant ends[2]; // the start and the end of the step under way
} Stepper;

// Seeds the state at t = 0. It may leave a failure to be checked.
Status stepper_start(Stepper *stepper);

// Takes one step, to `time`. If it fails, the ranks may yet differ on why.
Status stepper_step(Stepper *stepper, double time);
