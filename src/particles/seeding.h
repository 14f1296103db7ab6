// Particles from cells. Each rank gets an even share of one sequence, which does not depend on the
// ranks. Both functions replace what `born` held.
#pragma once

#include "particles/cells.h"
#include "particles/particles.h"
#include "random/random.h"

// Particles of circulation ±strength, spread systematically in proportion to factor × amount. The
// first two words of `draw` are the offsets of the two signs' combs.
Status seed_equal(Team *team, const Cells *cells, double factor, double strength, Draw draw,
                  Particles *born);

// How the wall acts on the particles of schemes 1 and 2: through a twin of opposite sign at each
// one's mirror image, by absorbing them, or not at all.
typedef enum { FATE_TWINNED, FATE_ABSORBED, FATE_FREE } Fate;

// A label tells a particle's copy, and whether the wall absorbs it.
static inline bool label_is_absorbed(uint64_t label) {
    return label % 2;
}

static inline uint64_t label_copy(uint64_t label, uint64_t copies) {
    return label / 2 % copies;
}

typedef struct {
    int64_t copies;
    Fate fate;
    bool take_turns; // the ranks take turns at the larger shares, so that loads stay even
    int64_t *births; // counts the labels given out
} Copying;

// For each copy, one particle from each cell that has an amount.
Status seed_copies(Team *team, const Cells *cells, double factor, Copying copying, Dice dice,
                   Particles *born);
