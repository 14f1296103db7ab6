// One replica of one flow, advanced a step at a time. All functions that return a Status are
// collective over the solver's team, and leave their message in its error.
#pragma once

#include "scheme/method.h"
#include "scheme/state.h"

typedef struct Solver Solver;

// A solver with no particles yet. It borrows the team and copies the flow and the resolved method.
Status solver_create(Team *team, const Flow *flow, const Method *method, int64_t replica,
                     Solver **created);
void solver_destroy(Solver *solver);

// Seeds the initial state. To resume a run instead, fill in solver_state().
Status solver_start(Solver *solver);
State *solver_state(Solver *solver);

// Takes one step, to `time`. A run that blows up fails, and says when and what to change.
Status solver_step(Solver *solver, double time);

// The velocity at this rank's `count` points. Sampling never changes the run.
Status solver_sample(Solver *solver, int64_t count, const double *x1, const double *x2, double *u1,
                     double *u2);

// The relative L2 error of the velocity sum against an exact one, at a sample of the particles.
Status solver_check_velocity(Solver *solver, double *relative_error);

// The evaluator that did the latest step's sum; EVALUATOR_AUTO before the first.
Evaluator solver_evaluator(const Solver *solver);
