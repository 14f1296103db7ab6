// Chooses the times at which a time-dependent input field is sampled during the set-up, by scanning
// the time factors of its formula for their peaks.
#pragma once

#include "base/comm.h"
#include "flow/flow.h"
#include "flow/input_signals.h"

enum { MAX_SAMPLE_TIMES = 32, SPREAD_SAMPLE_TIMES = 8 };

// The times at which a field is sampled. Each duration is how long the field stays about as strong
// as it is at that time.
typedef struct {
    int count;
    double times[MAX_SAMPLE_TIMES], durations[MAX_SAMPLE_TIMES];
} SampleTimes;

// Adds a time, if there is room. A time that is listed already keeps the longer duration.
void sample_times_add(SampleTimes *sample_times, double time, double duration);

// Time i of a sequence from 0 to t_end at i = `last`. The spacing is uneven, so that no periodic
// input is aliased.
static inline double uneven_time(const Flow *flow, int i, int last) {
    return flow->t_end * pow((double)i / last, sqrt(2));
}

// The context of a scan. Functions that take one record a failure in the communicator's error, and
// the caller must then call comm_check_error().
typedef struct {
    Comm *comm;
    const Flow *flow;
    InputSignals *input_signals;
    double *frequency; // updated to the highest angular frequency found
} SignalScan;

// Scans a signal, and appends it to the input signals if there is room. Returns the signal's
// summary. It is not collective.
Signal scan_signal(SignalScan scan, Signal signal, bool is_input);

// The equivalent duration of a scanned signal: its impulse over its peak.
double signal_duration(const Signal *signal);

// Evaluates the field at one point throughout the run, and refuses values that are not finite. A
// scan of its time factors alone could miss those. It is not collective.
void check_finite_in_time(SignalScan scan, const Field *field);

// Adds the sample times that a field needs, and scans its time factors. It is collective.
void sample_times_plan(SignalScan scan, const Field *field, SampleTimes *sample_times);
