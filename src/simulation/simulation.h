// One replica under way: a solver with its step control, its accuracy monitor and the working
// memory of its diagnostics. The library and the command both advance a flow through this. The
// functions that return a Status are collective.
#pragma once

#include "diagnostics/diagnostics.h"
#include "diagnostics/monitor.h"
#include "simulation/step_control.h"

// Zeroed, it is empty. Between two calls it may be moved.
typedef struct {
    Solver *solver;
    StepControl control;
    Monitor monitor;
    Diagnostics diagnostics;
    StepObserver observer; // the owner's, if it sets one
} Simulation;

// Makes a simulation with no particles yet, to be started or loaded. It borrows the communicator
// and all that the resolved flow points to. Release it whatever the outcome.
Status simulation_create(Comm *comm, const Flow *flow, const Method *method, int64_t replica,
                         MonitorSetup watched, Simulation *simulation);

// Frees the solver and the working memory. The monitor's warnings can still be read.
void simulation_release(Simulation *simulation);

// Seeds the state at t = 0, and checks it against the flow that was given.
Status simulation_start(Simulation *simulation);

// Takes one step of the schedule, to `time`, in as many of the solver's steps as the flow needs.
Status simulation_advance(Simulation *simulation, double time);

// Checks the accuracy a last time, at the end of a run. This never changes the run.
Status simulation_finish(Simulation *simulation);

// Transfers all that the simulation carries from one step to the next.
Status simulation_serialize(Simulation *simulation, Archive *archive);

static inline const Counters *simulation_counters(const Simulation *simulation) {
    return solver_context(simulation->solver)->counters;
}

// Returns the length of the substeps into which a step of the method's dt is now cut.
static inline double simulation_substep(const Simulation *simulation) {
    return solver_context(simulation->solver)->method->dt /
           (double)(simulation->control.extra_substeps + 1);
}
