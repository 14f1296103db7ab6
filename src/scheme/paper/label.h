// In schemes 1 and 2 each particle has a label, which tells its place in the order of births, its
// copy of the lattice, and whether the wall absorbs it.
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
