// An advisory file lock (fcntl) that keeps two runs from writing one result. The system releases it
// when its holder dies, so a lock file left by a killed run blocks nobody. It is not collective.
#pragma once

#include "store/files.h"

typedef struct {
    Path path;
    int file;
    bool taken;
    bool enforced; // false on a file system that has no locks
} Lock;

// Refuses (BAD_INPUT) a result whose lock another run holds.
Status lock_take(Lock *lock, const char *result, Error *error);
void lock_release(Lock *lock);
