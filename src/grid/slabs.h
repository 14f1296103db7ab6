// Moves grid data between the ranks' overlapping windows and a slab decomposition: a sum-reduction
// onto the slabs, and a scatter back. slab_plan.h plans the messages. Functions are collective
// unless they say otherwise.
#pragma once

#include "base/exchange.h"
#include "grid/slab_plan.h"

// Returns the number of nodes in this rank's slab. Not collective.
static inline int64_t slab_size(const Comm *comm, const Grid *grid) {
    return window_size(slab_window(comm, grid));
}

// It owns the nodes of the windows and aggregates, and borrows the slab. Zero-initialise it before
// its first use.
typedef struct {
    double *nodes[ARRAY_COUNT]; // the values of each window, aggregate and slab
    SlabPlan plan;
    Buffer descriptors, storage;
    ExchangeBuffer window_side, slab_side;
} Slabs;

// Gathers every rank's windows, builds the plan, and allocates `nodes`. All ranks must pass the
// same `count`. A window for sources is zeroed, and one for targets has two values per node.
Status slabs_set_windows(Comm *comm, Slabs *slabs, const Grid *grid,
                         const WindowDescriptor *windows, int count);

// Sets each rank's `slab` to the sum of all ranks' windows for sources.
void slabs_add(Comm *comm, Slabs *slabs, double *slab);

// Fills the windows for targets from the slabs, with two values for each node.
void slabs_fetch_pairs(Comm *comm, Slabs *slabs, double *slab);

void slabs_release(Slabs *slabs);
