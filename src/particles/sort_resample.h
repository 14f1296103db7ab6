// A parallel sort of particles along a Hilbert curve, with optional resampling to equal strengths
// and load balancing. The result depends only on the set of particles, and not on the ranks.
#pragma once

#include "particles/migrate.h"
#include "particles/repartition.h"
#include "random/random.h"

// Working memory, which is ready for use when zeroed.
typedef struct {
    Migration migration;
    Repartition repartition;
    HilbertCurve layout; // the latest curve before its random shift; the splitters are for it
} Sorter;

typedef struct {
    double strength; // the |Γ| of each particle afterwards; 0 keeps the particles as they are
    double cancellation_size; // opposite signs cancel within squares of this side
    RandomKey key;
    Bounds fluid; // contains every particle with circulation; needed only for resampling
} Resampling;

// `particles` is this rank's part of the set, before and after. Its velocities are overwritten. It
// is collective.
Status sort_resample(Comm *comm, Sorter *sorter, Resampling resampling, Particles *particles);

void sorter_release(Sorter *sorter);
