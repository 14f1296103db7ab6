// Doubts about a run, each as one line that names the cause and the cure. Not collective.
#pragma once

enum { MAX_WARNINGS = 16, LONGEST_WARNING = 400 };

// Zeroed, it is empty.
typedef struct {
    int count;
    char lines[MAX_WARNINGS][LONGEST_WARNING];
} Warnings;

__attribute__((format(printf, 2, 3))) void warnings_add(Warnings *warnings, const char *format,
                                                        ...);
