// Shows a run's progress and its estimated remaining time, as a bar on a terminal or a few lines in
// a log. Nothing here is collective.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// Set `is_enabled` on the rank that prints and `as_bar` on a terminal, and zero the rest.
typedef struct {
    bool is_enabled, as_bar;
    bool bar_is_shown;             // the cursor is at the end of a bar
    double first_time, first_done; // the wall time and the fraction done at the first update
    double last_time, last_done;   // the wall time and the fraction done at the last print
    bool has_started;
} Progress;

// Prints if enough time has passed or progress been made. `done` goes from 0 to 1, and `format`
// describes the run's position, such as its flow time.
__attribute__((format(printf, 3, 4))) void progress_update(Progress *progress, double done,
                                                           const char *format, ...);

// Erases the bar, so that other output can use the line. The next update draws it again.
void progress_pause(Progress *progress);
