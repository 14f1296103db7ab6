// Memory allocation that reports failure through an Error, and reusable buffers. Release arrays
// with free(). Nothing here is collective.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/error.h"

// Returns `count` zeroed items; 0 is a valid count. On failure, it records the error and returns
// NULL.
void *allocate(Error *error, int64_t count, size_t size);

// Resizes the array whose pointer is at `array`, keeping its contents. On failure, records it,
// leaves the array as it was and returns false.
bool reallocate(Error *error, void *array, int64_t count, size_t size);

// Working memory that is kept between calls, so that a step does not pay for page faults. A zeroed
// Buffer is empty.
typedef struct {
    void *data;
    size_t bytes;
} Buffer;

// Returns storage for `count` items, with the old contents kept, or NULL on failure.
void *buffer_reserve(Error *error, Buffer *buffer, int64_t count, size_t size);

// Touches the newly allocated bytes of `array` ahead of use, if the array is small enough for that
// to waste little. A page fault during a step would stall its rank, and so all the ranks.
void prefault(void *array, size_t from_bytes, size_t to_bytes);

// Grows the buffer to about `bytes` and touches its pages, up to the size at which prefaulting
// pays.
void buffer_prefault(Error *error, Buffer *buffer, double bytes);

void buffer_release(Buffer *buffer);
