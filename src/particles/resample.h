// Systematic resampling along the Hilbert curve: selects particles of equal strength to represent
// particles of any strength, after cancelling opposite signs that lie close together.
#pragma once

#include "particles/repartition.h"
#include "random/random.h"

enum { NO_CANCELLING = -1 };

typedef struct {
    int64_t count;
    const SortKey *keys; // sorted; the particles are also in order across the ranks
    const double *gamma;
    int64_t *scratch; // working memory for `count` weights
    double strength;
    int cell_bits; // opposite signs cancel if their keys differ only in this many low bits
    Draw offsets;  // the random offsets of the sample points
} Candidates;

// Sets the ancestors and both sets of offsets of a reserved `repartition`, and keeps the curve's
// order. On every interval of the curve, each sign's circulation is conserved to within one
// particle. It is collective, and may leave a failure to be checked.
void resample(Comm *comm, Candidates candidates, Repartition *repartition);
