// When a flow's input changes too fast for a step. Nothing here is collective.
#pragma once

#include <stdint.h>

#include "base/error.h"
#include "input/field.h"

// One function of time that a step must follow: a field at one place, or a factor of its formula.
typedef struct {
    Field field;
    double x1, x2;
    bool is_rate; // its integral is what acts on the flow, as with a source and unlike a stream

    // signal_scan() finds the rest.
    double peak;            // the greatest magnitude
    double highest, lowest; // the times of the greatest and the least value
    double peak_time;       // one of those two
    double swing;           // half the range of the values
    double impulse, ripple; // the range of the running integral, and of that less its mean trend
    double frequency;       // of a sine wave that varies as much, in radians
    double *turns;          // the times of the extremes, in order
    int64_t turn_count;
} Signal;

// Samples a signal closely enough to see anything that lasts 1e-5 of the run. With `is_input` it
// refuses a value that is not finite; otherwise that is read as 0.
Status signal_scan(Signal *signal, double t_end, bool is_input, Error *error);

enum { MAX_SIGNALS = 64 };

// Owns its signals' turns. Zeroed, it is empty.
typedef struct {
    Signal signals[MAX_SIGNALS];
    int count;
    double t_end;
} Timeline;

void timeline_release(Timeline *timeline);

// Whether one step from `start` to `end` follows the input. It does not if a signal is far from
// straight in it, or in an equal time before it, so that steps grow by degrees after a pulse.
// `is_strict` asks for errors that are well below the noise; otherwise only gross ones count.
// It allows steps that are `slack` times as long as they should be.
bool timeline_allows(const Timeline *timeline, double start, double end, bool is_strict,
                     double slack);
