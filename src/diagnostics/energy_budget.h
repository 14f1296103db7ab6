// The budget of a flow's energy (diagnostics/power.h). The boundaries' work is summed over every
// step. The energy, the dissipation and the source's power take a fit, and are sampled now and
// then.
#pragma once

#include "diagnostics/power.h"

typedef struct {
    double time, enstrophy, source_power;
} BudgetSample;

// Zeroed, it is ready for use.
typedef struct {
    double step_time, wall_power; // at the latest step

    // `samples` counts those that can begin an interval, since the start or an interruption.
    int64_t samples, sample_step;
    BudgetSample latest, earlier;
    double energy, energy_in_bodies; // at the latest sample

    double wall_work, work_uncertainty; // since that sample

    // These are summed over the intervals that were judged.
    double imbalance;   // the energy that is unexplained
    double dissipation; // the energy that was lost, and the size of the work
    double uncertainty; // of both

    double peak_energy;
} EnergyBudget;

// Follows one of the solver's steps. It is not collective.
void energy_budget_step(EnergyBudget *budget, const Solution *solution);

// Leaves out the time from the latest sample until the second one after it. The first may lie in
// the sheet that a jump has made. It is not collective.
void energy_budget_interrupt(EnergyBudget *budget);

// Returns whether the budget needs a sample now. That is at the monitor's checks, unless an input
// varies in time. It is not collective.
bool energy_budget_is_due(const EnergyBudget *budget, const Solution *solution, bool is_check);

// Ends an interval, given the flow's integrals. It is collective. `fit` is working memory.
Status energy_budget_sample(EnergyBudget *budget, Fit *fit, const Solution *solution,
                            const VorticityIntegrals *integrals);

// Returns the energy that is unexplained, less the budget's own error. It is not collective.
double energy_budget_excess(const EnergyBudget *budget);

void energy_budget_serialize(EnergyBudget *budget, Archive *archive);
