// Particle labels for schemes 1 and 2. A label encodes a particle's serial number in the order of
// seeding, its copy of the lattice, and whether the wall absorbs it. It selects the particle's
// random numbers.
#pragma once

#include <stdbool.h>
#include <stdint.h>

static inline uint64_t label_of(int64_t birth, int64_t copy, int64_t copies, bool is_absorbed) {
    return 2 * (uint64_t)(birth * copies + copy) + is_absorbed;
}

static inline bool label_is_absorbed(uint64_t label) {
    return label % 2;
}

static inline uint64_t label_copy(uint64_t label, uint64_t copies) {
    return label / 2 % copies;
}
