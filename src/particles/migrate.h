// Moves particles between ranks, so that each owns one run of the Hilbert curve.
#pragma once

#include "base/exchange.h"
#include "particles/hilbert.h"
#include "particles/particles.h"
#include "particles/splitters.h"

// Working memory. Zeroed, it is ready for migration_reserve().
typedef struct {
    Splitters splitters;
    Buffer counts;
    ExchangeBuffer departures, arrivals;
} Migration;

typedef struct {
    int cell_bits;      // keys that agree but for this many bits stay on one rank
    int64_t total;      // of the particles
    bool has_splitters; // the migration's own suit this curve, unless the particles have jumped
} Partition;

// Not collective. Agree before migrate().
void migration_reserve(Comm *comm, Migration *migration, Particles *particles);

// Leaves each particle's key on `curve`, unsorted, in `particles->keys`. It may leave a failure to
// be agreed.
Status migrate(Comm *comm, Migration *migration, HilbertCurve curve, Partition partition,
               Particles *particles);

void migration_release(Migration *migration);
