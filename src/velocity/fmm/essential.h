// The locally essential tree. Every rank gets the root of each branch, from which it forms the top.
// Then each sends the others just the nodes and the tiles that their targets may open.
#pragma once

#include "base/mail.h"
#include "velocity/fmm/branches.h"
#include "velocity/fmm/expansion_tree.h"

// Zeroed, it is ready for use.
typedef struct {
    Buffer roots, runs, places;
    Mailbox out, in;
} Essential;

// Builds all of `tree` from the points of this rank's branches. It borrows the memory of
// `essential`. It may leave a failure to be agreed.
Status essential_build(Team *team, const Top *top, const MergedPoints *merged, int leaf_size,
                       Essential *essential, ExpansionTree *tree);

void essential_release(Essential *essential);
