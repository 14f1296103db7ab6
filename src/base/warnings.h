// A list of warnings about a run, each one line that names the cause and the cure. Nothing here is
// collective.
#pragma once

enum { MAX_WARNINGS = 16, MAX_WARNING_LENGTH = 400 };

// A zeroed list is empty. Warnings beyond MAX_WARNINGS are dropped.
typedef struct {
    int count;
    char lines[MAX_WARNINGS][MAX_WARNING_LENGTH];
} Warnings;

__attribute__((format(printf, 2, 3))) void warnings_add(Warnings *warnings, const char *format,
                                                        ...);
