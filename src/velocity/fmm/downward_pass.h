// The downward pass, over the nodes that have targets of this rank. Not collective.
#pragma once

#include "velocity/fmm/expansion_tree.h"

// Working memory. Zeroed, it is ready for use.
typedef struct {
    Buffer candidates, far;
} DownwardWorkspace;

// Delivers the targets' velocities. A failure is left to be agreed.
void downward_pass(Comm *comm, const ExpansionTree *tree, DownwardWorkspace *lists);
