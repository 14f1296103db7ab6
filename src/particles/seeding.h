// Particles of equal strength from cells.
#pragma once

#include "particles/cells.h"
#include "particles/particles.h"
#include "random/random.h"

// Particles of circulation ±strength, spread systematically in proportion to factor × amount.
typedef struct {
    const Cells *cells;
    double factor, strength;
    double mass; // Σ|factor × amount|
    Draw draw;   // the first two words are the offsets of the two signs' combs
} Seeding;

// Each rank gets its even cut of one sequence, which does not depend on the ranks, in place of what
// `born` held. It may leave a failure to be agreed.
Status seed_equal(Comm *comm, const Seeding *seeding, Particles *born);
