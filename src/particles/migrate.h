// Particle migration: sends each particle to the rank that owns its range of the Hilbert curve.
// This is the exchange phase of a sample sort.
#pragma once

#include "base/exchange.h"
#include "particles/hilbert.h"
#include "particles/particles.h"
#include "particles/splitters.h"

// Working memory. Zero it before the first migration_reserve().
typedef struct {
    Splitters splitters;
    Buffer counts;
    ExchangeBuffer send, receive;
} Migration;

typedef struct {
    int cell_bits;      // keys that differ only in this many low bits stay on one rank
    int64_t total;      // the number of particles on all ranks
    bool has_splitters; // the stored splitters are for this curve, so try them first
} Partition;

// Allocates what migrate() needs. It is not collective; check for errors before migrate().
void migration_reserve(Comm *comm, Migration *migration, Particles *particles);

// Moves the particles to their owners, and leaves their keys on `curve`, unsorted, in
// `particles->keys`. It is collective, and may leave a failure to be checked.
Status migrate(Comm *comm, Migration *migration, HilbertCurve curve, Partition partition,
               Particles *particles);

void migration_release(Migration *migration);
