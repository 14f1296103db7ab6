// A checksum of 8-byte words that does not depend on how an array is partitioned between ranks.
// Each word is hashed with its global index, and the hashes are summed. Nothing here is collective.
#pragma once

#include <stdint.h>
#include <string.h>

#include "base/numeric.h"

// This hash is a bijection, so a change in a single word always changes the checksum.
static inline uint64_t checksum_mix(uint64_t word) {
    for (int round = 0; round < 3; round++)
        word = hash_round(word, 31) + 1;
    return word;
}

// Returns the contribution to the checksum of `words`, which are the range `part` of the global
// array.
static inline uint64_t checksum_of(const void *words, Range part) {
    uint64_t sum = 0;
    for (int64_t i = 0; i < part.count; i++) {
        uint64_t word;
        memcpy(&word, (const char *)words + i * sizeof word, sizeof word);
        sum += checksum_mix(word ^ checksum_mix((uint64_t)(part.first + i)));
    }
    return sum;
}
