// Builds the locally essential tree (LET) of the parallel fast multipole method.
//
// Each rank builds its own subtrees. An allgather of their roots lets every rank form the global
// tree. Each rank then sends every other only the nodes and tiles that its targets may open.
#pragma once

#include "base/exchange.h"
#include "velocity/fmm/expansion_tree.h"
#include "velocity/fmm/partition.h"

// The roots and the messages. Zero-initialise it before its first use.
typedef struct {
    Buffer roots, ranges, root_indices;
    ExchangeBuffer out, in;
} EssentialTree;

// Builds `tree`, with its multipole expansions, from the points of this rank's subtrees. `tree`
// borrows the memory of `essential`. Collective, but a late failure is only recorded for the next
// comm_check_error().
Status essential_tree_build(Comm *comm, const GlobalTree *global, const MergedPoints *merged,
                            int leaf_size, EssentialTree *essential, ExpansionTree *tree);

void essential_tree_release(EssentialTree *essential);
