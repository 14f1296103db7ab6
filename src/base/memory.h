// Allocation that reports failure through an Error. Release with free().
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/error.h"

// `count` zeroed items; 0 is a valid count. On failure, records it and returns NULL.
void *allocate(Error *error, int64_t count, size_t size);

// Resizes the array whose pointer is at `array`, keeping its contents. On failure, records it,
// leaves the array as it was and returns false.
bool reallocate(Error *error, void *array, int64_t count, size_t size);

// Working memory that is kept between calls, so that a step does not pay for fresh pages.
typedef struct {
    void *data;
    size_t bytes;
} Buffer;

// Room for `count` items, with the old contents kept. NULL on failure.
void *buffer_reserve(Error *error, Buffer *buffer, int64_t count, size_t size);

// A page that is touched for the first time stalls its rank, and so all the ranks. This touches
// what `array` has gained ahead of need, if it is short enough for that to waste little.
void prefault(void *array, size_t from_bytes, size_t to_bytes);

// Makes that much warm room, or as much as is worth warming.
void buffer_prefault(Error *error, Buffer *buffer, double bytes);

void buffer_release(Buffer *buffer);
