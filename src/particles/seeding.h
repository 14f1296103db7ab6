// Particles of equal strength from cells.
#pragma once

#include "particles/cells.h"
#include "particles/particles.h"
#include "random/random.h"

// Particles of circulation ±strength, spread systematically in proportion to factor × amount. The
// first two words of `draw` are the offsets of the two signs' combs. Each rank gets an even share
// of one sequence, which does not depend on the ranks, in place of what `born` held.
Status seed_equal(Team *team, const Cells *cells, double factor, double strength, Draw draw,
                  Particles *born);
