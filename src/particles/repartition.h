// Repartitioning and load balancing of an ordered set of particles. The set is one global sequence,
// of which each rank owns a contiguous range. The ranges start at multiples of PARTICLE_BLOCK, so
// work that is done block by block does not depend on the partition.
#pragma once

#include "base/exchange.h"
#include "particles/particles.h"

enum { PARTICLE_BLOCK = 64 };

// These return a rank's range in the even, block-aligned partition of `total` particles, and the
// rank that owns a global index. Neither is collective.
Range aligned_range(const Comm *comm, int rank, int64_t total);
int aligned_range_owner(const Comm *comm, int64_t index, int64_t total);

// The particle that a new one is copied from: twice its local index, plus 1 if the copy is
// negative.
typedef uint32_t Ancestor;

// Arrays longer than PREFETCH_THRESHOLD do not fit in cache, and are prefetched PREFETCH_DISTANCE
// items ahead when they are read in the curve's order.
enum { PREFETCH_DISTANCE = 192, PREFETCH_THRESHOLD = 1 << 19 };

// The plan of a new sequence. Each rank selects a range of it from its own particles, by listing
// their `ancestors`, and will then own another range. Zero it before the first
// repartition_reserve().
typedef struct {
    int64_t *selected_offsets; // where each rank's selection starts, and then the total
    int64_t *owned_offsets;    // where each rank's new range starts, and then the total
    int64_t *gathered;         // working memory for three numbers from each rank
    double *cost_offsets;      // working memory for balancing
    Buffer storage, ancestors;
    ExchangeBuffer out, in;
} Repartition;

static inline Range repartition_selected(const Repartition *repartition, int rank) {
    return (Range){repartition->selected_offsets[rank],
                   repartition->selected_offsets[rank + 1] - repartition->selected_offsets[rank]};
}

// Allocates the offsets. It is not collective; check for errors next.
void repartition_reserve(Comm *comm, Repartition *repartition);

// Sets `selected_offsets` from each rank's `count`, and partitions the sequence evenly.
void repartition_count(Comm *comm, Repartition *repartition, int64_t count);

// Partitions the sequence into ranges of equal cost. `load_weights` has each rank's extra load,
// `stride` entries apart. It is not collective.
void repartition_balance(const Comm *comm, Repartition *repartition, const int64_t *load_weights,
                         int stride);

// Allocates the messages and the new range. It is not collective; check for errors next.
void repartition_prepare(Comm *comm, Repartition *repartition, Particles *particles);

// Replaces the particles by this rank's new range. A positive `strength` becomes the |Γ| of each.
void repartition_apply(Comm *comm, Repartition *repartition, double strength, Particles *particles);

// Partitions a set evenly, by all the steps above, and keeps its particles and their order.
Status repartition_evenly(Comm *comm, Repartition *repartition, Particles *particles);

void repartition_release(Repartition *repartition);
