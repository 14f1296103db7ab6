// A local radix sort of 64-bit keys. A comparison function breaks ties, so the order depends only
// on the items and not on their initial order. Nothing here is collective.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

// A key has the value to sort by in its high bits, and the item's index in its low bits. Ties are
// slow, so the value gets more of the bits.
typedef uint64_t SortKey;
enum { KEY_BITS = 36, INDEX_BITS = 28, MAX_SORTED = 1 << INDEX_BITS };

static inline SortKey sort_key(uint64_t value, int64_t index) {
    return value << INDEX_BITS | (uint64_t)index;
}

static inline uint64_t key_value(SortKey key) {
    return key >> INDEX_BITS;
}

static inline uint32_t key_index(SortKey key) {
    return (uint32_t)(key % MAX_SORTED);
}

// Fails if there are more items than a key can index.
Status check_sortable(int64_t count, Error *error);

// Returns whether item a goes before item b, when their keys have equal values.
typedef bool Precedes(uint32_t a, uint32_t b, const void *context);

// `scratch` has room for `count` keys. Without `precedes`, ties keep their order.
void sort_keys(SortKey *keys, SortKey *scratch, int64_t count, Precedes *precedes,
               const void *context);
