// Watches a run for signs that its resolution no longer suits it. Every function is collective.
#pragma once

#include "diagnostics/accuracy_warnings.h"
#include "diagnostics/vorticity.h"

// The flow's energy at the latest check, and its account since the start.
typedef struct {
    double time, energy, enstrophy;
    double wall_work;   // since that check
    double imbalance;   // of all the intervals that could be judged,
    double dissipation; // and the energy that they lost
    double peak_energy;
} EnergyAccount;

// All that a monitor remembers. A checkpoint stores it as an array of reals. Zeroed, it is ready
// for use.
typedef struct {
    double steps;        // of the schedule, so far
    double extra_parts;  // each of those steps is cut into so many more than one
    double turns;        // the radians through which its strongest eddies have turned
    double refined_at;   // the latest time at which a step met a pulse or a jump
    double watches_grid; // 1 if the output grid was not the user's choice
    EnergyAccount account;
    AccuracyWarnings accuracy;
} MonitorState;

typedef struct {
    double replicas; // whose mean is the result
    Bounds grid;     // of the output
    MonitorState state;
    VorticityFit *fit; // borrowed working memory
} Monitor;

// Holds the initial state against what the user gave.
Status monitor_start(Monitor *monitor, const Solution *solution);

// After each step of the schedule, which took `dt`. It looks every few steps, and may then change
// the parts. `was_refined` says that the step met a pulse or a jump in the input.
Status monitor_step(Monitor *monitor, const Solution *solution, double dt, bool was_refined);

// Takes a last look, at the end of a run. This never changes the run.
Status monitor_finish(Monitor *monitor, const Solution *solution);
