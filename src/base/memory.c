#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE // NOLINT: the C library's own switch, for madvise
#endif
#include "base/memory.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/numeric.h"

static void report_out_of_memory(Error *error, int64_t count, size_t size) {
    fail(error, FAILED, "out of memory for %.3g GB more; use fewer particles or more nodes",
         (double)count * (double)size * 1e-9);
}

static bool is_addressable(int64_t count, size_t size) {
    return count >= 0 && (uint64_t)count < (SIZE_MAX >> 2) / size;
}

// Sorting and gathering access long arrays at random, and would be limited by TLB misses. The
// advice covers the array's first and last pages too, so that realloc can still remap it in one
// piece.
static void prefer_huge_pages(void *array, size_t bytes) {
#ifdef MADV_HUGEPAGE
    const size_t page_offset = (uintptr_t)array % (size_t)sysconf(_SC_PAGESIZE);
    if (bytes >= 4 << 20)
        madvise((char *)array - page_offset, page_offset + bytes + sizeof(size_t), MADV_HUGEPAGE);
#else
    (void)array, (void)bytes;
#endif
}

void *allocate(Error *error, int64_t count, size_t size) {
    void *array = is_addressable(count, size) ? calloc((size_t)count + 1, size) : NULL;
    if (!array) report_out_of_memory(error, count, size);
    return array;
}

bool reallocate(Error *error, void *array, int64_t count, size_t size) {
    void *old;
    memcpy(&old, array, sizeof old);
    void *resized = is_addressable(count, size) ? realloc(old, ((size_t)count + 1) * size) : NULL;
    if (!resized) {
        report_out_of_memory(error, count, size);
        return false;
    }
    prefer_huge_pages(resized, ((size_t)count + 1) * size);
    memcpy(array, &resized, sizeof resized);
    return true;
}

void *buffer_reserve(Error *error, Buffer *buffer, int64_t count, size_t size) {
    if (buffer->data && is_addressable(count, size) && (size_t)count * size <= buffer->bytes)
        return buffer->data;
    const int64_t capacity = count + count / 4;
    if (!reallocate(error, &buffer->data, capacity, size)) return NULL;
    prefault(buffer->data, buffer->bytes, (size_t)capacity * size);
    buffer->bytes = (size_t)capacity * size;
    return buffer->data;
}

enum { MAX_PREFAULTED = 1 << 21 };

void prefault(void *array, size_t from_bytes, size_t to_bytes) {
    if (to_bytes <= MAX_PREFAULTED) memset((char *)array + from_bytes, 0, to_bytes - from_bytes);
}

void buffer_prefault(Error *error, Buffer *buffer, double bytes) {
    const size_t before = buffer->bytes, wanted = (size_t)min(bytes, MAX_PREFAULTED);
    if (before >= wanted - wanted / 4 || !reallocate(error, &buffer->data, (int64_t)wanted, 1))
        return;
    prefault(buffer->data, before, wanted);
    buffer->bytes = wanted;
}

void buffer_release(Buffer *buffer) {
    free(buffer->data);
    *buffer = (Buffer){0};
}
