// The memory that a run may use.
#pragma once

#include "base/comm.h"

typedef struct {
    double baseline;   // bytes that this process holds before the run
    double per_rank;   // bytes more that it may take
    const char *limit; // what sets that bound, in words
} MemoryBudget;

// The tightest of the node's memory and its control group's, both shared by the node's ranks, and
// the process's address space. Every rank gets the budget of the poorest.
MemoryBudget memory_budget(Comm *comm);
