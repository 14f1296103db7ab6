// The command's log: status lines on standard output and warnings on standard error.
//
// Only rank 0 of the given communicator prints. Nothing here is collective.
#pragma once

#include "base/comm.h"

// Each prints one line, in which control characters become spaces.
__attribute__((format(printf, 2, 3))) void log_line(const Comm *comm, const char *format, ...);
__attribute__((format(printf, 2, 3))) void log_warning(const Comm *comm, const char *format, ...);

// NUL-terminated strings, stored one after another in `size` bytes.
typedef struct {
    char *bytes;
    int64_t size;
} PackedStrings;

// Returns the warnings that this process has printed, without their prefix. The log owns them, and
// the next warning may move them.
PackedStrings log_printed_warnings(void);
