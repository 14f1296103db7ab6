// A large read-only array that is replicated once per node, in shared memory, rather than once per
// rank.
#pragma once

#include "base/comm.h"

// A zeroed SharedArray is empty.
typedef struct {
    double *values;
    size_t mapped; // the bytes of shared memory; 0 if the values are this rank's own copy
} SharedArray;

// Broadcasts rank 0's `count` values, and takes ownership of them; they must be on the heap. Each
// rank gets a private copy if the array is short or memory cannot be shared. It is collective.
Status shared_array_broadcast(Comm *comm, double *values, int count, SharedArray *array);

void shared_array_release(SharedArray *array);
