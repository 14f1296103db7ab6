// Estimates the peak memory of one replica from its settings, before it runs. It is not collective.
#pragma once

#include "setup/estimate.h"

// All members are in bytes.
typedef struct {
    double distributed; // the total that is distributed over the replica's ranks
    double per_rank;    // what each of those ranks needs in addition
    double moving;      // the extra to send every particle to another rank, as the first sort may
} MemoryUse;

// The flow is sampled at `points` points that span `sampled`.
MemoryUse memory_use(const Flow *flow, const Method *method, const Estimate *estimate,
                     Bounds sampled, double points);
