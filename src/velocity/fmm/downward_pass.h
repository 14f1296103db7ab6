// The downward pass of the fast multipole method (M2L, L2L, L2P, M2P and P2P), over the nodes that
// hold this rank's targets. Not collective.
#pragma once

#include "velocity/fmm/expansion_tree.h"

// Storage for the interaction lists. Zero-initialise it before its first use.
typedef struct {
    Buffer candidates, far;
} DownwardWorkspace;

// Computes and stores the targets' velocities. A failure is recorded for the next
// comm_check_error().
void downward_pass(Comm *comm, const ExpansionTree *tree, DownwardWorkspace *lists);
