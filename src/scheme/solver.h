// The solver: one replica of one flow, advanced a step at a time. It puts together the velocity
// sum, the boundaries, the populations and the time step. The functions that return a Status are
// collective over its communicator, and leave their message in that communicator's error.
#pragma once

#include "geometry/bodies.h"
#include "scheme/solution.h"

typedef struct Solver Solver;

// Makes a solver whose one population is the vorticity, with no particles yet. It borrows the
// communicator, and copies the flow and the resolved method. On failure `created` is NULL.
Status solver_create(Comm *comm, const Flow *flow, const Method *method, int64_t replica,
                     Solver **created);
void solver_destroy(Solver *solver);

// Adds a population that the velocity carries, before the solver starts. The caller then gives it
// its sources and conditions, of which it has none. Returns NULL on failure, and is not collective.
Population *solver_add_population(Solver *solver, const char *name, double diffusivity);

// Seeds the initial state. To resume a run instead, load its state with solver_serialize().
Status solver_start(Solver *solver);
Status solver_serialize(Solver *solver, Archive *archive);

// Puts the bodies at `poses`, one for each, and has the boundaries follow. The particles stay where
// they are. After a failure the solver can only be destroyed.
Status solver_place_bodies(Solver *solver, const Pose *poses);

// Takes one step, to `time`. A run that blows up fails, and says when and what to change.
Status solver_step(Solver *solver, double time);

// Looks at the flow after a step. It is collective.
typedef struct {
    Status (*observe)(void *context, const Solution *solution);
    void *context;
} StepObserver;

// Has the observer called after every later step. A zeroed observer is none. It is not collective.
void solver_set_observer(Solver *solver, StepObserver observer);

const StepContext *solver_context(const Solver *solver);

// Returns the flow at the present time, which can be looked at until the next step.
Solution solver_solution(Solver *solver);

// Returns the evaluator that did the latest step's sum, or EVALUATOR_AUTO before the first.
EvaluatorChoice solver_evaluator(const Solver *solver);
