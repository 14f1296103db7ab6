// Sorting by 32-bit keys, with ties settled so that the order depends on the items alone.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// A key in the high half and an index in the low half.
typedef uint64_t Ticket;

static inline Ticket ticket_of(uint32_t key, int64_t index) {
    return (uint64_t)key << 32 | (uint64_t)index;
}

static inline uint32_t ticket_key(Ticket ticket) {
    return (uint32_t)(ticket >> 32);
}

static inline uint32_t ticket_index(Ticket ticket) {
    return (uint32_t)ticket;
}

// Whether item a goes before item b, when their keys are equal.
typedef bool Precedes(uint32_t a, uint32_t b, const void *context);

// `scratch` has room for `count` tickets. Without `precedes`, ties keep their order.
void sort_tickets(Ticket *tickets, Ticket *scratch, int64_t count, Precedes *precedes,
                  const void *context);
