// The check of the forces on the surfaces against the momentum balance (diagnostics/impulse.h). The
// forces are integrated over every step, since their noise cancels only so. The impulse takes a sum
// over the ranks, and is sampled now and then. The flow must have surfaces.
#pragma once

#include "diagnostics/balance_windows.h"
#include "diagnostics/impulse.h"

// The relative difference above which the forces are not to be trusted.
static const double MAX_FORCE_DIFFERENCE = 0.03;

// Zeroed, it is ready for use. It is the same on every rank.
typedef struct {
    BalanceWindows windows;
    BalanceIntegrals pending; // since the latest sample

    // At the latest step. `rate` is F - J - Γ (U2, -U1).
    double time, rate[2], scale, circulation;

    // At the latest sample, if it began an interval.
    int64_t is_open;
    double impulse[2], wake_force[2], noise, deficit;
    double wake_change[2]; // of W since the sample before

    bool knows_source; // false after a restart
    VorticityMoments source;
} MomentumBalance;

// Follows one of the solver's steps. It communicates only to integrate a source: once, or in every
// step if that varies in time. `pressure` is working memory with a value for each panel.
Status momentum_balance_step(MomentumBalance *balance, const Solution *solution, double *pressure);

// Leaves out the time from the latest sample to the next one. It is not collective.
void momentum_balance_interrupt(MomentumBalance *balance);

// Samples the impulse, which ends one interval and begins the next. It is collective. `scratch` is
// working memory.
Status momentum_balance_sample(MomentumBalance *balance, const Solution *solution, Buffer *scratch);

void momentum_balance_serialize(MomentumBalance *balance, Archive *archive);
