// Chooses particles of equal strength to stand for particles of any, given their order on the
// curve.
#pragma once

#include "particles/repartition.h"
#include "random/random.h"

enum { NO_CANCELLING = -1 };

typedef struct {
    int64_t count;
    const SortKey *keys; // sorted, and with the ranks in order
    const double *gamma;
    int64_t *scratch; // room for `count`
    double strength;
    int cell_bits; // opposite signs cancel where keys agree but for this many bits
    Draw offsets;
} Candidates;

// Sets the picks of a reserved `repartition`, in the same order, their `firsts` and the `cuts`.
// Each sign keeps its circulation, to within one particle, along every stretch of the curve. It may
// leave a failure to be agreed.
void resample(Comm *comm, Candidates candidates, Repartition *repartition);
