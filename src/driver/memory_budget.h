// Finds how much memory each rank may use, from the limits of the operating system.
#pragma once

#include "base/comm.h"

typedef struct {
    double baseline;   // the bytes that this process holds before the run
    double per_rank;   // the further bytes that it may allocate
    const char *limit; // the name of the limit that applies, for messages
} MemoryBudget;

// Takes the tightest of three limits: the compute node's memory and the cgroup's limit, which the
// node's ranks divide, and the process's address space. It is collective, and every rank gets the
// smallest budget of any.
MemoryBudget memory_budget(Comm *comm);
