// Moves grid data between the ranks' windows and their slabs, along the routes of routes.h.
#pragma once

#include "base/exchange.h"
#include "grid/slab_plan.h"

// The nodes in this rank's slab. Not collective.
static inline int64_t slab_size(const Comm *comm, const Grid *grid) {
    return window_size(slab_window(comm, grid));
}

// Zeroed, it is ready for use.
typedef struct {
    double *nodes[ARRAY_COUNT]; // of each window, pool and slab
    Routes routes;
    Buffer notices, storage;
    ExchangeBuffer outward, inward;
} Slabs;

// Tells every rank this one's windows, of which all have the same number, and gives each its nodes.
// Those of a window for sources are zero. One for targets has room for two values at each.
Status slabs_set_windows(Comm *comm, Slabs *slabs, const Grid *grid, const WindowDescriptor *mine,
                         int count);

// Sets the slabs to the sum of all the ranks' windows for sources.
void slabs_add(Comm *comm, Slabs *slabs, double *slab);

// Fills the windows for targets from the slabs, with two values for each node.
void slabs_fetch_pairs(Comm *comm, Slabs *slabs, double *slab);

void slabs_release(Slabs *slabs);
