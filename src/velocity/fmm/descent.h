// The downward pass, over the nodes that have targets of this rank. Not collective.
#pragma once

#include "velocity/fmm/expansion_tree.h"

// Working memory. Zeroed, it is ready for use.
typedef struct {
    Buffer candidates, far;
} DescentLists;

// Delivers the targets' velocities. A failure is left to be agreed.
void descend_tree(Team *team, const ExpansionTree *tree, DescentLists *lists);
