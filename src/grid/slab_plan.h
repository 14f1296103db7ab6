// The communication plan between the ranks' windows of a grid and its slab decomposition. A slab is
// one rank's block of the grid's rows, each `n1` nodes long. Nothing here is collective.
//
// On many ranks, one slab would receive hundreds of small messages. The plan therefore aggregates
// in two stages: neighbouring ranks form a group, whose leader sums their small windows into an
// aggregate and sends that to the slabs. A large window goes directly to the slabs.
#pragma once

#include "base/subcomm.h"
#include "grid/spline.h"

// Returns the ranks that own slabs and transform the grid. With more of them, each does less
// arithmetic but sends more messages.
Subcomm slab_owners(const Comm *comm, const Grid *grid);

static inline Window slab_window(const Comm *comm, const Grid *grid) {
    return (Window){{0, grid->n1},
                    subcomm_local_range(slab_owners(comm, grid), grid->n2, comm->rank)};
}

// Flags that say whether a window is spread onto, interpolated from, or both.
enum { FOR_SOURCES = 1, FOR_TARGETS = 2 };

// A window and its uses, in the compact form that is gathered on every rank.
typedef struct {
    int32_t first_column, columns, first_row;
    uint32_t rows : 30, uses : 2;
} WindowDescriptor;

WindowDescriptor window_descriptor(Window window, unsigned uses);

// Indices of a rank's arrays of nodes: first its windows, then its aggregates, then its slab.
enum { FIRST_AGGREGATE = MAX_BATCHES, SLAB = 2 * MAX_BATCHES, ARRAY_COUNT };

// A block of nodes that moves between two arrays. The names describe the direction towards the
// slabs; values that return from the slabs take the same transfers in reverse.
typedef struct {
    int rank; // the rank at the other end
    int from, to;
    unsigned uses;
    Window part;
} Transfer;

typedef struct {
    // Transfers with the same rank are consecutive, and in the same order at both ends.
    Transfer *transfer;
    int count;
    Buffer storage;
} TransferList;

enum { TO_LEADERS, TO_SLABS, STAGE_COUNT };

// One rank's arrays and its transfers in each stage. Zero-initialise it before its first use.
typedef struct {
    Window arrays[ARRAY_COUNT];
    TransferList sends[STAGE_COUNT];    // from this rank's arrays, to itself as well
    TransferList receives[STAGE_COUNT]; // from other ranks' arrays
} SlabPlan;

// Builds this rank's plan. `descriptors` holds `per_rank` windows for every rank.
Status slab_plan_build(const Comm *comm, const Grid *grid, const WindowDescriptor *descriptors,
                       int per_rank, SlabPlan *plan, Error *error);

void slab_plan_release(SlabPlan *plan);
