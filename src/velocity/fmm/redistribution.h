// Takes points to the ranks that own their branches, and brings their velocities back.
#pragma once

#include "base/exchange.h"
#include "velocity/fmm/partition.h"
#include "velocity/tree/merged_points.h"

// Zeroed, it is ready for use.
typedef struct {
    ExchangeBuffer sent, guests, answers, answered;
    Buffer order, homes; // of the points that were sent
} Redistribution;

// Completes `merged` with the points of this rank's branches, and no others, and uses up its own
// points. It may leave a failure to be agreed.
Status redistribute_points(Comm *comm, const Top *top, Redistribution *redistribution,
                           MergedPoints *merged);

// Once that has been agreed, and the guests' velocities have been found.
void redistribute_velocities(Comm *comm, Redistribution *redistribution, const OwnPoints *own);

void redistribution_release(Redistribution *redistribution);
