// A model of the memory that one replica takes. Nothing here is collective.
#pragma once

#include "setup/estimate.h"

// In bytes.
typedef struct {
    double shared;    // spread over the replica's ranks
    double per_rank;  // needed by each of them besides
    double moving;    // what it takes to send every particle to another rank, as the first sort may
    double on_leader; // the first of its ranks
} MemoryUse;

// The flow is sampled at `points` points that span `sampled`.
MemoryUse memory_use(const Flow *flow, const Method *method, const Estimate *estimate,
                     Bounds sampled, double points);
