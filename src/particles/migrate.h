// Moves particles between ranks, so that each owns one block of the Hilbert curve, of about equal
// size.
#pragma once

#include "base/team.h"
#include "particles/hilbert.h"
#include "particles/particles.h"

// Working memory. Zeroed, it is ready for use.
typedef struct {
    Buffer samples, all_samples, order, splitters, counts, departures, arrivals;
} Migration;

typedef struct {
    int cell_bits;       // keys that agree but for this many bits stay on one rank
    bool by_circulation; // blocks get equal Σ|Γ|, and so equal counts once they are resampled
} Partition;

// Leaves each particle's key on `curve`, unsorted, in `particles->keys`.
Status migrate(Team *team, Migration *migration, HilbertCurve curve, Partition partition,
               Particles *particles);

void migration_release(Migration *migration);
