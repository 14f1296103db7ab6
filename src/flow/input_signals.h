// The time-dependent inputs of a flow, as scalar signals, and the test of whether a time step
// resolves them. Step control uses the test to bisect steps at pulses and jumps. Nothing here is
// collective.
#pragma once

#include <stdint.h>

#include "base/error.h"
#include "input/field.h"

// A function of time that the steps must resolve: a field at one point, or a time factor of its
// formula.
typedef struct {
    Field field;
    double x1, x2;
    bool is_rate; // it acts through its time integral, as a source does and a stream does not

    // signal_scan() finds the rest.
    double peak;                       // the greatest magnitude
    double highest, lowest;            // the times of the greatest and the least value
    double peak_time;                  // whichever of those two times has the greater magnitude
    double amplitude;                  // half the range of the values
    double impulse, detrended_impulse; // range of the running integral, without and with detrending
    double frequency; // angular frequency of a sine wave with the same total variation
    double *extrema;  // times of the local extrema, in order
    int64_t extremum_count;
} Signal;

// So many points see anything that lasts 1e-5 of the run.
enum { SCAN_POINTS = 1 << 18 };

// Samples a signal in `points` intervals, a power of two from 128 on. With `is_input` it refuses a
// value that is not finite; otherwise that is read as 0.
Status signal_scan(Signal *signal, double t_end, int points, bool is_input, Error *error);

enum { MAX_SIGNALS = 64 };

// Owns the `extrema` of its signals. Zeroed, it is empty.
typedef struct {
    Signal signals[MAX_SIGNALS];
    int count;
    double t_end;
} InputSignals;

void input_signals_release(InputSignals *inputs);

// Whether one step from `start` to `end` resolves the input. Every signal must be nearly linear in
// the step and in an equal time before it, so that steps grow gradually after a pulse. `is_strict`
// keeps the errors well below the noise; otherwise only gross errors count. `slack` multiplies the
// step length that is allowed.
bool input_signals_are_resolved(const InputSignals *inputs, double start, double end,
                                bool is_strict, double slack);
