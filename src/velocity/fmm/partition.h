// Partitions the FMM's tree among the ranks, by histogram refinement of the Morton keys.
//
// The upper levels form the global tree, which every rank holds. Each leaf of the global tree is
// the root of a subtree that one rank owns.
#pragma once

#include "velocity/tree/local_points.h"

// A node of the global tree. Nodes are in preorder, so the subtrees are in the order of their keys.
typedef struct {
    // The index of the second child, or 0 at the root of a subtree. The first child follows its
    // parent.
    int64_t second_child;
    int64_t points;   // the number of its points on all ranks
    Range local;      // its range of this rank's sorted points
    int owner;        // the rank that owns the subtree; -1 for an interior node
    bool split_fully; // see is_beside_dense_cluster()
} GlobalNode;

// The global tree, with the partitioner's scratch. Zero-initialise it before its first use.
typedef struct {
    GlobalNode *node;
    int64_t count; // 0 if there are no points
    Buffer nodes, bins[2], counts;
} GlobalTree;

// Builds the global tree. The ranks get about equal work, and keep most of the points that they
// already hold. Collective.
Status partition_tree(Comm *comm, const LocalPoints *local, int leaf_size, GlobalTree *global);

void global_tree_release(GlobalTree *global);
