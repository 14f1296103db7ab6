// Particles from cells. Each rank gets an even share of one sequence, which does not depend on the
// ranks. Both functions replace what `born` held.
#pragma once

#include "particles/cells.h"
#include "particles/particles.h"
#include "random/random.h"

// Particles of circulation ±strength, spread systematically in proportion to factor × amount.
Status seed_equal(Team *team, const Cells *cells, double factor, double strength, Dice dice,
                  Particles *born);

typedef struct {
    int64_t copies;
    bool twins;      // each particle has one of opposite sign at its mirror image
    bool take_turns; // the ranks take turns at the larger shares, so that loads stay even
    int64_t *births; // counts the labels given out
} Copying;

// For each copy, one particle from each cell that has an amount. A label modulo the number of
// copies is the particle's copy.
Status seed_copies(Team *team, const Cells *cells, double factor, Copying copying, Dice dice,
                   Particles *born);
