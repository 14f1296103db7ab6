// Moves grid data between the ranks' windows and their slabs. A rank's slab is its share of the
// grid's rows among their owners, each `n1` nodes long.
#pragma once

#include "base/team.h"
#include "grid/spline.h"

// The ranks that share a grid's transforms. More of them do less arithmetic each but send more
// messages; this many balances the two, for a latency of about 10,000 τ. Not collective.
RankSubset slab_owners(const Team *team, const Grid *grid);

// The nodes in this rank's slab. Not collective.
static inline int64_t slab_size(const Team *team, const Grid *grid) {
    return subset_share(slab_owners(team, grid), grid->n2, team->rank).count * grid->n1;
}

// Working memory. Zeroed, it is ready for use.
typedef struct {
    int windows_each;
    Buffer windows, counts, packed;
} Slabs;

// Tells every rank this one's windows, of which all have the same number. The other calls name one.
Status slabs_announce(Team *team, Slabs *slabs, const Window *mine, int count);

// Adds all the ranks' windows of that number to the slabs.
Status slabs_add(Team *team, Slabs *slabs, const Grid *grid, int which, const double *window,
                 double *slab);

// Fills a window from the slabs, with two values for each node.
Status slabs_fetch_pairs(Team *team, Slabs *slabs, const Grid *grid, int which, const double *slab,
                         double *window);

void slabs_release(Slabs *slabs);
