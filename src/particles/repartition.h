// A set of particles is one sequence, cut into a run for each rank. The cuts fall between blocks,
// so that what is done block by block does not depend on them.
#pragma once

#include "base/exchange.h"
#include "particles/particles.h"

enum { PARTICLE_BLOCK = 64 };

// A rank's run in the even cut of `total` particles, and the rank whose run holds a place. These
// two are not collective.
Range aligned_range(const Comm *comm, int rank, int64_t total);
int aligned_range_owner(const Comm *comm, int64_t place, int64_t total);

// A particle's index, doubled, plus 1 if it is negative.
typedef uint32_t Ancestor;

// How far ahead to fetch memory, when reading an array in the order of the curve.
enum { LOOK_AHEAD = 192, FITS_CACHES = 1 << 19 };

// A new sequence, of which each rank has picked a run from its own particles. Zeroed, it is ready
// for repartition_reserve().
typedef struct {
    int64_t *firsts;   // of each rank's picks in the sequence, and then their total
    int64_t *cuts;     // the same for the runs that they are to hold
    int64_t *gathered; // room for three numbers of each rank
    double *edges;
    Buffer places, ancestors;
    ExchangeBuffer out, in;
} Repartition;

static inline Range repartition_selected(const Repartition *repartition, int rank) {
    return (Range){repartition->firsts[rank],
                   repartition->firsts[rank + 1] - repartition->firsts[rank]};
}

// Not collective. Agree next.
void repartition_reserve(Comm *comm, Repartition *repartition);

// Sets `firsts` from each rank's count of picks, and cuts evenly.
void repartition_count(Comm *comm, Repartition *repartition, int64_t count);

// Cuts so that the runs cost alike. `load_weights` are the ranks' own, a `stride` apart. Not
// collective.
void repartition_balance(const Comm *comm, Repartition *repartition, const int64_t *load_weights,
                         int stride);

// Makes room for the new runs. Not collective. Agree next.
void repartition_prepare(Comm *comm, Repartition *repartition, Particles *particles);

// Replaces the particles by their new run. A `strength` above 0 becomes the |Γ| of each.
void repartition_apply(Comm *comm, Repartition *repartition, double strength, Particles *particles);

// All of that, for a set that keeps its particles and their order.
Status repartition_evenly(Comm *comm, Repartition *repartition, Particles *particles);

void repartition_release(Repartition *repartition);
