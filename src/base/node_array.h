// A long array that every rank reads, of which a node keeps one copy.
#pragma once

#include "base/team.h"

// Zeroed, it is empty.
typedef struct {
    double *values;
    size_t mapped; // bytes; 0 if they are this rank's own, from the heap
} NodeArray;

// Takes over rank 0's `count` values, which are from the heap, and gives them to all. A short array
// is copied to each rank, and so is any where the ranks cannot share memory.
Status node_array_share(Team *team, double *values, int count, NodeArray *array);

void node_array_release(NodeArray *array);
