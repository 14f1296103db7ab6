// A set's particles in blocks of a fixed length, counted over all ranks. A rank borrows the few
// particles that complete its first and last block, so blocks do not depend on the ranks.
#pragma once

#include "base/team.h"
#include "particles/particles.h"

enum { HALO_BLOCK = 64 };

typedef struct {
    double x1, x2;
} Position;

typedef struct {
    Range mine; // this rank's place in the set
    int64_t total;
    Position borrowed[2 * HALO_BLOCK]; // those before this rank's, and then those after
} Halo;

Status halo_fetch(Team *team, const Particles *particles, Halo *halo);

// The particle at a place in the set, in a block that this rank has a part of. Not collective.
static inline Position halo_position(const Halo *halo, const Particles *particles, int64_t place) {
    const int64_t i = place - halo->mine.first, before = halo->mine.first % HALO_BLOCK;
    if (i >= 0 && i < particles->count) return (Position){particles->x1[i], particles->x2[i]};
    return halo->borrowed[before + (i < 0 ? i : i - particles->count)];
}
