// Keeps two runs from writing one result. The system drops the lock when its holder dies, so a
// file left by a killed run is in nobody's way. Not collective.
#pragma once

#include "store/files.h"

typedef struct {
    Path path;
    int file;
    bool taken;
    bool enforced; // false on a file system that has no locks
} Lock;

// Refuses (BAD_INPUT) a result that another run holds.
Status lock_take(Lock *lock, const char *result, Error *error);
void lock_release(Lock *lock);
