#include "setup/sample_times.h"

#include "flow/checked_evaluation.h"

enum { SEARCH_POINTS = 1 << 19 };

void sample_times_add(SampleTimes *sample_times, double time, double duration) {
    for (int i = 0; i < sample_times->count; i++)
        if (sample_times->times[i] == time) {
            sample_times->durations[i] = max(sample_times->durations[i], duration);
            return;
        }
    if (sample_times->count == MAX_SAMPLE_TIMES) return;
    sample_times->times[sample_times->count] = time;
    sample_times->durations[sample_times->count++] = duration;
}

Signal scan_signal(SignalScan scan, Signal signal, bool is_input) {
    InputSignals *input_signals = scan.input_signals;
    signal_scan(&signal, scan.flow->t_end,
                scan.flow->is_smooth ? scan.flow->scan_points : SCAN_POINTS, is_input,
                &scan.comm->error);
    *scan.frequency = max(*scan.frequency, signal.frequency);
    if (input_signals->count < MAX_SIGNALS)
        input_signals->signals[input_signals->count++] = signal;
    else
        free(signal.extrema);
    signal.extrema = NULL;
    return signal;
}

double signal_duration(const Signal *signal) {
    return signal->peak > 0 ? signal->impulse / signal->peak : 0;
}

typedef struct {
    double x1, x2, t;
} SpaceTimePoint;

// Point i of a low-discrepancy (Kronecker) sequence over the box and the run.
static SpaceTimePoint sequence_point(const Flow *flow, double i) {
    static const double STEPS[3] = {0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
    return (SpaceTimePoint){flow->box.low1 + bounds_width(flow->box) * fmod(i * STEPS[0], 1),
                            flow->box.low2 + bounds_height(flow->box) * fmod(i * STEPS[1], 1),
                            flow->t_end * fmod(i * STEPS[2], 1)};
}

// Finds where and when a field is strongest, or with `for_change` where and when it changes
// fastest.
static SpaceTimePoint search(SignalScan scan, const Field *field, bool for_change) {
    const Range local = comm_local_range(scan.comm, flow_search_count(scan.flow, SEARCH_POINTS));
    double greatest = 0, best = 0;
    for (int64_t i = local.first; i < local.first + local.count; i++) {
        const SpaceTimePoint e = sequence_point(scan.flow, (double)i);
        const double earlier = for_change ? field_at(field, e.x1, e.x2, e.t * (1 - 1e-6)) : 0;
        const double value = fabs(field_at(field, e.x1, e.x2, e.t) - earlier);
        if (value >= greatest) greatest = value, best = (double)i;
    }
    const bool has_best = greatest == comm_max(scan.comm, greatest);
    return sequence_point(scan.flow, comm_max(scan.comm, has_best ? best : 0));
}

// Each term of a separable formula is sampled when its time factor peaks. Any other formula is also
// sampled when its factors are least, and at uneven times through the run.
void sample_times_plan(SignalScan scan, const Field *field, SampleTimes *sample_times) {
    const double t_end = scan.flow->t_end;
    const bool is_uniform = !field_varies_along(field, 0) && !field_varies_along(field, 1);
    if (!field_varies_in_time(field)) {
        if (field->at) sample_times_add(sample_times, 0, t_end);
        return;
    }
    for (int f = 0; f < (is_uniform ? 1 : field->time_factor_count); f++) {
        const Signal factor = scan_signal(
            scan, (Signal){is_uniform ? *field : field->time_factors[f], .is_rate = true},
            is_uniform);
        sample_times_add(sample_times, factor.peak_time,
                         field->is_separable ? signal_duration(&factor) : t_end);
        if (!field->is_separable)
            sample_times_add(sample_times,
                             factor.peak_time == factor.lowest ? factor.highest : factor.lowest,
                             t_end);
        // A steady term may accompany a brief factor, and it lasts for the whole run.
        if (field->is_separable && signal_duration(&factor) < t_end / 10 && f == 0)
            sample_times_add(sample_times, 0.7072 * t_end, min(t_end, 2 * PI / factor.frequency));
    }
    if (field->is_separable) return;
    // A weak but fast part may lie away from the maximum, where the source is probed anyway.
    const SpaceTimePoint fastest = search(scan, field, true);
    scan_signal(scan, (Signal){*field, fastest.x1, fastest.x2, .is_rate = true}, false);
    sample_times_add(sample_times, search(scan, field, false).t, t_end);
    for (int i = 0; i < SPREAD_SAMPLE_TIMES; i++)
        sample_times_add(sample_times, uneven_time(scan.flow, i, SPREAD_SAMPLE_TIMES - 1), t_end);
}

void check_finite_in_time(SignalScan scan, const Field *field) {
    enum { TIMES = 2048 };
    const Bounds box = box_bounds(scan.flow);
    for (int i = 0; field_varies_in_time(field) && i <= TIMES; i++)
        field_checked(field, box.low1 + 0.618 * bounds_width(box),
                      box.low2 + 0.586 * bounds_height(box), scan.flow->t_end * i / TIMES,
                      &scan.comm->error);
}
