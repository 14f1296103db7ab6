// Moves grid data between the ranks' windows and their slabs. A rank's slab is its even share of
// the grid's rows, each `n1` nodes long.
#pragma once

#include "base/team.h"
#include "velocity/spline.h"

// Working memory. Zeroed, it is ready for use.
typedef struct {
    Buffer windows, counts, packed;
} Slabs;

// Tells every rank this one's window. The other calls use the windows told last.
Status slabs_announce(Team *team, Slabs *slabs, Window mine);

// Sets the slab to the sum of all the windows.
Status slabs_reduce(Team *team, Slabs *slabs, const Grid *grid, const double *window, double *slab);

// Fills the window from the slabs, with two values for each node.
Status slabs_fetch_pairs(Team *team, Slabs *slabs, const Grid *grid, const double *slab,
                         double *window);

void slabs_release(Slabs *slabs);
