// Follows a flow's input through time, and finds when its fields are worth a look.
#pragma once

#include "base/comm.h"
#include "flow/flow.h"
#include "flow/timeline.h"

enum { MAX_SAMPLE_TIMES = 32, SPREAD_SAMPLE_TIMES = 8 };

// The times at which a field is looked at, and for how long it stays about as strong as it is then.
typedef struct {
    int count;
    double times[MAX_SAMPLE_TIMES], durations[MAX_SAMPLE_TIMES];
} SampleTimes;

void sample_times_add(SampleTimes *sample_times, double time, double duration);

// Time i of those from 0 to `last`, which is the end. No period falls in step with them.
static inline double uneven_time(const Flow *flow, int i, int last) {
    return flow->t_end * pow((double)i / last, sqrt(2));
}

// The functions that take one leave their failures to be agreed.
typedef struct {
    Comm *comm;
    const Flow *flow;
    Timeline *timeline;
    double *frequency; // the highest that has been seen
} SignalScan;

// Scans a signal and puts it on the timeline, if there is room. Returns what the scan found.
Signal watch_signal(SignalScan scan, Signal signal, bool is_input);

// For how long a scanned signal is about as strong as at its peak.
double signal_duration(const Signal *signal);

// A factor may be finite where the field is not, so this reads the field itself all through the
// run.
void watch_through_run(SignalScan scan, const Field *field);

// Adds the looks that a field needs, and watches its factors. Collective.
void sample_times_plan(SignalScan scan, const Field *field, SampleTimes *sample_times);
