// One replica of one flow, advanced a step at a time. All functions that return a Status are
// collective over the solver's team, and leave their message in its error.
#pragma once

#include "scheme/solution.h"

typedef struct Solver Solver;

// A solver with no particles yet. It borrows the team and copies the flow and the resolved method.
// On failure `created` is NULL.
Status solver_create(Comm *comm, const Flow *flow, const Method *method, int64_t replica,
                     Solver **created);
void solver_destroy(Solver *solver);

// Seeds the initial state. To resume a run instead, fill in solver_state().
Status solver_start(Solver *solver);
State *solver_state(Solver *solver);

// Takes one step, to `time`. A run that blows up fails, and says when and what to change.
Status solver_step(Solver *solver, double time);

// The flow at the present time, to be looked at until the next step.
Solution solver_solution(Solver *solver);

// The evaluator that did the latest step's sum; EVALUATOR_AUTO before the first.
EvaluatorChoice solver_evaluator(const Solver *solver);
