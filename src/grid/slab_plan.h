// Which rank passes which part of a window to which, on the way to the slabs. A rank's slab is its
// share of the grid's rows, each `n1` nodes long. Nothing here is collective.
//
// In a large team one slab would meet hundreds of small windows. So the ranks form groups of
// neighbours, whose leader first pools those: a window takes one hop to the pool, and the pool
// another to the slabs. A large window goes straight there.
#pragma once

#include "base/subcomm.h"
#include "grid/spline.h"

// The ranks that share a grid's transforms. More of them do less arithmetic each but send more
// messages.
Subcomm slab_owners(const Comm *comm, const Grid *grid);

static inline Window slab_window(const Comm *comm, const Grid *grid) {
    return (Window){{0, grid->n1},
                    subcomm_local_range(slab_owners(comm, grid), grid->n2, comm->rank)};
}

// What a window is for.
enum { FOR_SOURCES = 1, FOR_TARGETS = 2 };

// A window as every rank is told of it.
typedef struct {
    int32_t first_column, columns, first_row;
    uint32_t rows : 30, uses : 2;
} WindowDescriptor;

WindowDescriptor window_descriptor(Window window, unsigned uses);

// A rank's arrays of nodes are numbered: its windows, its pools, and its slab.
enum { FIRST_POOL = MAX_BATCHES, SLAB = 2 * MAX_BATCHES, ARRAY_COUNT };

// Nodes that go from an `inner` array to an `outer` one, which is nearer the slabs, or come back.
typedef struct {
    int rank; // at the other end
    int inner, outer;
    unsigned uses;
    Window part;
} Link;

typedef struct {
    Link *link; // those of one rank follow each other, in the same order at both ends
    int count;
    Buffer storage;
} Links;

enum { TO_POOLS, TO_SLABS, HOP_COUNT };

// Zeroed, it is ready for use.
typedef struct {
    Window arrays[ARRAY_COUNT];
    Links outward[HOP_COUNT]; // from this rank's inner arrays, its own outer ones included
    Links inward[HOP_COUNT];  // from other ranks' inner arrays
} Routes;

// `notices` has `each` windows of every rank.
Status routes_find(const Comm *comm, const Grid *grid, const WindowDescriptor *notices, int each,
                   Routes *routes, Error *error);

void routes_release(Routes *routes);
