// How the ranks share the tree, which the points alone define. Its top is cut into branches, each a
// subtree that one rank holds whole. Every rank knows the top.
#pragma once

#include "velocity/tree/local_points.h"

// A node of the top. Parents come before their children, and so branches in the order of the keys.
typedef struct {
    int64_t second; // the index of its second child, or 0 in a branch; the first child follows it
    int64_t points; // on all ranks
    Range own;      // of this rank's sorted points
    int owner;      // of a branch
    bool is_beside_crowd;
} TopNode;

// Zeroed, it is ready for use.
typedef struct {
    TopNode *node;
    int64_t count; // 0 if there are no points
    Buffer nodes, bins[2], counts;
} Top;

// Gives the ranks about equal work, and mostly the points that they have already.
Status top_find(Comm *comm, const OwnPoints *own, int leaf_size, Top *top);

void top_release(Top *top);
