// The splitters of a sample sort: the keys at which each rank's range of the curve begins. They
// affect the load balance, but never the results.
#pragma once

#include "base/comm.h"
#include "particles/sort.h"

// Rank r owns the key values in [first[r], first[r + 1]). Zero it before the first
// splitters_reserve().
typedef struct {
    double *first; // integers, held as doubles for a checked reduction
    Buffer storage;
} Splitters;

// Allocates `first`. It is not collective.
void splitters_reserve(Comm *comm, Splitters *splitters);

// Chooses splitters by regular sampling, so that the ranks get about equal numbers of the `keys`,
// which need not be sorted. It is collective.
Status splitters_sample(Comm *comm, Splitters *splitters, const SortKey *keys, int64_t count);

// Makes the splitters monotone and covering all keys, and rounds them down to multiples of
// 2^cell_bits. It is not collective.
void splitters_align(const Comm *comm, Splitters *splitters, int cell_bits);

// Returns the rank that owns a key. It is not collective.
int splitters_owner(const Comm *comm, const Splitters *splitters, SortKey key);
