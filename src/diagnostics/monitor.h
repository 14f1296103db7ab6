// The accuracy monitor: a posteriori error indicators, which watch a run for signs that its
// resolution no longer suits it. It checks the initial state, the noise, the scales below the blob,
// and the balances of energy and momentum, and raises accuracy warnings. The functions that return
// a Status are collective.
#pragma once

#include "diagnostics/accuracy_warnings.h"
#include "diagnostics/energy_budget.h"
#include "diagnostics/momentum_balance.h"
#include "diagnostics/vorticity.h"

typedef struct {
    int64_t replicas;     // the result is the mean of this many
    Bounds grid;          // extent of the output grid
    int64_t watches_grid; // 1 if that grid was not the user's choice, and so may miss the flow
} MonitorSetup;

typedef struct {
    MonitorSetup setup;
    bool has_surfaces;
    int64_t steps;     // steps of the schedule so far
    double rotation;   // ∫ω dt in the strongest eddies
    double refined_at; // the latest time at which a step met a pulse or a jump in the input
    int64_t jumped_at; // the latest of those steps that met a jump
    EnergyBudget budget;
    MomentumBalance momentum;
    ForceDifference force_difference; // without the last check, which a longer run would not make
    double *pressure;                 // working memory for each panel
    AccuracyWarnings warnings;
} Monitor;

// Release the monitor whatever the outcome. Its warnings can still be read then.
Status monitor_create(Comm *comm, const Flow *flow, MonitorSetup setup, Monitor *monitor);
void monitor_release(Monitor *monitor);

// Compares the initial state with what the user gave.
Status monitor_start(Monitor *monitor, const Solution *solution);

// Follows each of the solver's steps.
Status monitor_substep(Monitor *monitor, const Solution *solution);

typedef struct {
    double dt;
    bool was_refined; // it met a pulse or a jump in the input
    bool met_jump;    // it was refined many times over
} MonitoredStep;

// Follows a step of the schedule. Every few steps it checks the flow, and sets the greatest
// vorticity in an eddy; otherwise that is NaN. `fit` is working memory.
Status monitor_step(Monitor *monitor, VorticityFit *fit, const Solution *solution,
                    MonitoredStep step, double *eddy_vorticity);

// Checks the flow a last time, at the end of a run. This never changes the run.
Status monitor_finish(Monitor *monitor, VorticityFit *fit, const Solution *solution);

void monitor_serialize(Monitor *monitor, Archive *archive);
