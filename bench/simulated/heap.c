#include "simulated/heap.h"

#include <malloc.h>

// SimGrid defines this. Each rank is one of its actors, and all run in turn on one thread.
long sg_actor_self_get_pid(void);

enum { MAX_ACTORS = 1 << 16 };

static struct { double held, peak; } accounts[MAX_ACTORS];

static void count(void *block, double sign) {
    const long actor = sg_actor_self_get_pid() % MAX_ACTORS;
    accounts[actor].held += sign * (double)malloc_usable_size(block);
    if (accounts[actor].held > accounts[actor].peak) accounts[actor].peak = accounts[actor].held;
}

double heap_peak(void) {
    return accounts[sg_actor_self_get_pid() % MAX_ACTORS].peak;
}

// NOLINTBEGIN: the linker's --wrap gives these names
void *__real_calloc(size_t items, size_t size);
void *__real_realloc(void *block, size_t size);
void __real_free(void *block);

void *__wrap_calloc(size_t items, size_t size) {
    void *block = __real_calloc(items, size);
    count(block, 1);
    return block;
}

void *__wrap_realloc(void *block, size_t size) {
    count(block, -1);
    void *resized = __real_realloc(block, size);
    count(resized ? resized : block, 1);
    return resized;
}

void __wrap_free(void *block) {
    count(block, -1);
    __real_free(block);
}
// NOLINTEND
