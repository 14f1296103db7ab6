// Chooses particles of equal strength to stand for particles of any, given their order on the
// curve.
#pragma once

#include "base/team.h"
#include "particles/sort.h"
#include "random/random.h"

// A particle's index, doubled, plus 1 if it is negative.
typedef uint32_t Pick;

// How far ahead to fetch memory, when reading an array in the order of the curve.
enum { LOOK_AHEAD = 192, NO_CANCELLING = -1 };

typedef struct {
    int64_t count;
    const SortKey *keys; // sorted, and with the ranks in order
    const double *gamma;
    int64_t *scratch; // room for `count`
    double strength;
    int cell_bits; // opposite signs cancel where keys agree but for this many bits
    Draw offsets;
} Candidates;

// Leaves `*count` picks in `picks`, in the same order. Each sign keeps its circulation, to within
// one particle, along every stretch of the curve.
Status resample(Team *team, Candidates candidates, Buffer *picks, int64_t *count);
