// Takes a state from one time to the next.
#pragma once

#include "boundary/boundaries.h"
#include "scheme/context.h"
#include "scheme/paper/lifting.h"

typedef struct Stepper Stepper;

// What a stepper works on. It borrows all of this.
typedef struct {
    const StepContext *context;
    State *state;
    Boundaries *boundaries;
    Lifting *layer;
} StepperSetup;

// Gives the state's sets the properties that the method needs. Destroy it whatever the outcome.
Status stepper_create(StepperSetup setup, Stepper **created);
void stepper_destroy(Stepper *stepper);

// Seeds the state at t = 0. It may leave a failure to be agreed.
Status stepper_start(Stepper *stepper);

// Takes one step, to `time`. If it fails, the ranks may yet differ on why.
Status stepper_step(Stepper *stepper, double time);
