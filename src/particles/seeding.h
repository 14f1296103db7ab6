// Seeding: turns the circulation in cells into particles of equal strength, by systematic sampling.
#pragma once

#include "particles/cells.h"
#include "particles/particles.h"
#include "random/random.h"

// A request for particles of circulation ±strength, in numbers proportional to |factor × amount|.
typedef struct {
    const Cells *cells;
    double factor, strength;
    double mass; // Σ|factor × amount|
    Draw draw;   // two words offset the signs' sample points, and two shift the positions
} Seeding;

// Replaces `born` by this rank's range of an evenly partitioned sequence, which does not depend on
// the ranks. It is collective, and may leave a failure to be checked.
Status seed_equal(Comm *comm, const Seeding *seeding, Particles *born);
