// Sorting by keys, with ties settled so that the order depends on the items alone.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

// A key in the high bits and an index in the low ones. Ties are slow, so keys get the larger share.
typedef uint64_t Ticket;
enum { KEY_BITS = 36, INDEX_BITS = 28, MOST_TICKETS = 1 << INDEX_BITS };

static inline Ticket ticket_of(uint64_t key, int64_t index) {
    return key << INDEX_BITS | (uint64_t)index;
}

static inline uint64_t ticket_key(Ticket ticket) {
    return ticket >> INDEX_BITS;
}

static inline uint32_t ticket_index(Ticket ticket) {
    return (uint32_t)(ticket % MOST_TICKETS);
}

// Fails if there are more items than tickets can number.
Status check_ticket_count(int64_t count, Error *error);

// Whether item a goes before item b, when their keys are equal.
typedef bool Precedes(uint32_t a, uint32_t b, const void *context);

// `scratch` has room for `count` tickets. Without `precedes`, ties keep their order.
void sort_tickets(Ticket *tickets, Ticket *scratch, int64_t count, Precedes *precedes,
                  const void *context);
