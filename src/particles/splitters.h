// The keys at which the ranks' runs of a curve begin. Results never depend on where they fall.
#pragma once

#include "base/comm.h"
#include "particles/sort.h"

// Rank r gets the keys from first[r] up to first[r + 1]. Zeroed, it is ready for
// splitters_reserve().
typedef struct {
    double *first; // whole numbers
    Buffer storage;
} Splitters;

// Not collective.
void splitters_reserve(Comm *comm, Splitters *splitters);

// Places them so that the ranks get about equally many of their unsorted `keys`.
Status splitters_sample(Comm *comm, Splitters *splitters, const SortKey *keys, int64_t count);

// Makes them rise from the first key to the last, and keeps keys that agree but for `cell_bits`
// bits on one rank. These two are not collective.
void splitters_tidy(const Comm *comm, Splitters *splitters, int cell_bits);
int splitters_owner(const Comm *comm, const Splitters *splitters, SortKey key);
