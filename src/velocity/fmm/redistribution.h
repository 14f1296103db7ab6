// Sends points to the ranks that own their FMM subtrees, and returns their velocities, by sparse
// exchanges. Both functions are collective.
#pragma once

#include "base/exchange.h"
#include "velocity/fmm/partition.h"
#include "velocity/tree/merged_points.h"

// The messages of both exchanges. Zero-initialise it before its first use.
typedef struct {
    ExchangeBuffer points_out, points_in, velocities_out, velocities_in;
    Buffer order, origins; // the order and the origin indices of the points that were sent
} Redistribution;

// Fills `merged` with exactly the points of this rank's subtrees, and consumes its local points. A
// late failure is only recorded for the next comm_check_error().
Status redistribute_points(Comm *comm, const GlobalTree *global, Redistribution *redistribution,
                           MergedPoints *merged);

// Returns the remote points' velocities to their ranks, and stores those that arrive. Call it after
// that error check and the downward pass.
void redistribute_velocities(Comm *comm, Redistribution *redistribution, const LocalPoints *local);

void redistribution_release(Redistribution *redistribution);
