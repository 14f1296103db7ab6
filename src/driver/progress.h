// How far a run has come and how long it has to go: a bar on a terminal, a few lines in a log.
// Nothing here is collective.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    bool speaks, as_bar;
    bool bar_is_open;            // the cursor is at the end of a bar
    double began, began_at;      // the clock and the fraction done at the first update
    double last_said, last_done; // the same at the latest output
    bool has_begun;
} Progress;

// `done` runs from 0 to 1, and `where` says the same in the run's own terms.
__attribute__((format(printf, 3, 4))) void progress_update(Progress *progress, double done,
                                                           const char *where, ...);

// Frees the line for other output.
void progress_pause(Progress *progress);
