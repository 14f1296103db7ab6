// Puts particles in order along a Hilbert curve, across the ranks, and may make them equally
// strong. The outcome depends on the set of particles alone.
#pragma once

#include "particles/migrate.h"
#include "particles/repartition.h"
#include "random/random.h"

// Working memory. Zeroed, it is ready for use.
typedef struct {
    Migration migration;
    Repartition repartition;
    HilbertCurve layout; // of the latest curve before its jitter, which the splitters suit
} Sorter;

typedef struct {
    double strength; // the |Γ| of each particle afterwards; 0 keeps the particles as they are
    double reach;    // opposite signs cancel within squares of this side
    RandomKey key;
    Bounds fluid; // holds every particle that has circulation; needed only with a strength
} Resampling;

// `particles` is this rank's part of the set, before and after. The
// sort overwrites its velocities.
Status sort_resample(Comm *comm, Sorter *sorter, Resampling resampling, Particles *particles);

void sorter_release(Sorter *sorter);
