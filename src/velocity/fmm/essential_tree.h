// The locally essential tree. Every rank gets the root of each branch, from which it forms the top.
// Then each sends the others just the nodes and the tiles that their targets may open.
#pragma once

#include "base/exchange.h"
#include "velocity/fmm/expansion_tree.h"
#include "velocity/fmm/partition.h"

// Zeroed, it is ready for use.
typedef struct {
    Buffer roots, runs, places;
    ExchangeBuffer out, in;
} EssentialTree;

// Builds all of `tree` from the points of this rank's branches. It borrows the memory of
// `essential`. It may leave a failure to be agreed.
Status essential_build(Comm *comm, const Top *top, const MergedPoints *merged, int leaf_size,
                       EssentialTree *essential, ExpansionTree *tree);

void essential_release(EssentialTree *essential);
