// A long array that every rank reads, of which a node keeps one copy.
#pragma once

#include "base/comm.h"

// Zeroed, it is empty.
typedef struct {
    double *values;
    size_t mapped; // bytes; 0 if they are this rank's own, from the heap
} SharedArray;

// Takes over rank 0's `count` values, which are from the heap, and gives them to all. A short array
// is copied to each rank, and so is any where the ranks cannot share memory.
Status shared_array_broadcast(Comm *comm, double *values, int count, SharedArray *array);

void shared_array_release(SharedArray *array);
