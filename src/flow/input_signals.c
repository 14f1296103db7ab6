#include "flow/input_signals.h"

#include "base/memory.h"
#include "flow/checked_evaluation.h"

enum { EVEN_EVERY = 128 };

// How far a signal may depart from linear within a step: in its integral, relative to its impulse,
// and in its value, relative to its amplitude. A sine wave meets the strict bounds up to 0.09 and
// 0.06 radians a step.
typedef struct {
    double of_impulse, of_amplitude;
} Tolerance;

static const Tolerance STRICT = {5e-5, 5e-4}, LOOSE = {2e-3, 0.1};

static double value_at(const Signal *signal, double t) {
    const double value = field_at(&signal->field, signal->x1, signal->x2, t);
    return fabs(value) < 1e60 ? value : 0;
}

// A signal's values at both ends of `points` intervals.
typedef struct {
    const double *values;
    int points;
    double t_end;
} Scan;

// Most times are jittered within one spacing, so that a periodic signal is not aliased.
static double scan_time(int64_t i, Scan scan) {
    const double turns = (double)i * 0.6180339887498949,
                 jitter = i % EVEN_EVERY ? turns - floor(turns) - 0.5 : 0;
    return scan.t_end * (((double)i + jitter) / scan.points);
}

// Every pulse has an extremum, so a step that is tested at the extrema within it cannot miss one.
static Status find_extrema(Signal *signal, Scan scan, Error *error) {
    const double *values = scan.values;
    Buffer extrema = {0};
    for (int64_t i = 1; i < scan.points; i++) {
        const double before = values[i] - values[i - 1], after = values[i + 1] - values[i];
        const bool is_extremum = (before > 0 && after <= 0) || (before < 0 && after >= 0);
        if (!is_extremum || fabs(before) + fabs(after) < 1e-13 * signal->peak) continue;
        if (!buffer_reserve(error, &extrema, signal->extremum_count + 1, sizeof(double))) break;
        ((double *)extrema.data)[signal->extremum_count++] = scan_time(i, scan);
    }
    signal->extrema = extrema.data;
    return error->status;
}

// Returns the range of the running integral of `values` minus `mean`, and sets `total` to its final
// value.
static double integral_range(Scan scan, double mean, double *total) {
    const double *values = scan.values;
    double low = 0, high = 0;
    *total = 0;
    for (int64_t i = 1; i <= scan.points; i++) {
        *total += ((values[i - 1] + values[i]) / 2 - mean) * (scan.t_end / scan.points);
        low = min(low, *total);
        high = max(high, *total);
    }
    return high - low;
}

static void summarise(Signal *signal, Scan scan) {
    const double *values = scan.values;
    int64_t highest = 0, lowest = 0;
    double variation = 0, total;
    for (int64_t i = 1; i <= scan.points; i++) {
        variation += fabs(values[i] - values[i - 1]);
        if (values[i] > values[highest]) highest = i;
        if (values[i] < values[lowest]) lowest = i;
    }
    signal->highest = scan_time(highest, scan);
    signal->lowest = scan_time(lowest, scan);
    signal->peak = max(values[highest], -values[lowest]);
    signal->peak_time = values[highest] >= -values[lowest] ? signal->highest : signal->lowest;
    // An oscillation that is very small beside the peak need not be resolved as closely.
    signal->amplitude = max((values[highest] - values[lowest]) / 2, 1e-2 * signal->peak);
    signal->impulse = integral_range(scan, 0, &total);
    signal->detrended_impulse =
        max(integral_range(scan, total / scan.t_end, &total), 1e-3 * signal->impulse);
    signal->frequency = variation > 0 ? PI / 2 * variation / (signal->amplitude * scan.t_end) : 0;
}

Status signal_scan(Signal *signal, double t_end, int points, bool is_input, Error *error) {
    double *values = allocate(error, points + 1, sizeof *values);
    if (!values) return error->status;
    const Scan scan = {values, points, t_end};
    for (int64_t i = 0; i <= scan.points; i++) {
        const double t = scan_time(i, scan);
        values[i] = is_input ? field_checked(&signal->field, signal->x1, signal->x2, t, error)
                             : value_at(signal, t);
    }
    summarise(signal, scan);
    find_extrema(signal, scan, error);
    free(values);
    return error->status;
}

void input_signals_release(InputSignals *inputs) {
    for (int s = 0; s < inputs->count; s++)
        free(inputs->signals[s].extrema);
    inputs->count = 0;
}

static int64_t first_extremum_after(const Signal *signal, double t) {
    int64_t low = 0;
    for (int64_t high = signal->extremum_count; low < high;) {
        const int64_t middle = (low + high) / 2;
        if (signal->extrema[middle] > t)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

// Whether a signal stays within `bound` of the straight line between its values at the two ends.
static bool is_linear(const Signal *signal, double start, double end, double bound) {
    static const double TEST_POINTS[] = {0.5, 0.191, 0.854};
    const double first = value_at(signal, start),
                 slope = (value_at(signal, end) - first) / (end - start);
    int64_t next = first_extremum_after(signal, start);
    for (int p = 0; p < COUNT_OF(TEST_POINTS) ||
                    (next < signal->extremum_count && signal->extrema[next] < end);
         p++) {
        const double t = p < COUNT_OF(TEST_POINTS) ? start + TEST_POINTS[p] * (end - start)
                                                   : signal->extrema[next++];
        if (fabs(value_at(signal, t) - first - slope * (t - start)) > bound) return false;
    }
    return true;
}

// Rounds down to a power of two, so that a later end time seldom changes which steps are taken.
static double floor_power_of_two(double scale) {
    return scale > 0 ? ldexp(1, ilogb(scale)) : INFINITY;
}

static double bound_for(const InputSignals *inputs, const Signal *signal, double dt,
                        bool is_strict) {
    const Tolerance tolerance = is_strict ? STRICT : LOOSE;
    const double by_integral =
        tolerance.of_impulse * floor_power_of_two(signal->detrended_impulse) / dt;
    if (signal->is_rate) return by_integral;
    // A jump in a stream is never linear, and is located well enough once the step is this short.
    if (dt < 1e-6 * floor_power_of_two(inputs->t_end))
        return STRICT.of_impulse * floor_power_of_two(signal->detrended_impulse) / dt;
    return tolerance.of_amplitude * floor_power_of_two(signal->amplitude);
}

bool input_signals_are_resolved(const InputSignals *inputs, double start, double end,
                                bool is_strict, double slack) {
    const double dt = end - start, before = max(start - dt, 0);
    if (dt < 1e-10 * max(end, inputs->t_end)) return true;
    for (const Signal *signal = inputs->signals; signal < inputs->signals + inputs->count;
         signal++) {
        // A smooth signal's departure from a line grows as the square of the step.
        const double bound = square(slack) * bound_for(inputs, signal, dt / slack, is_strict);
        if (!is_linear(signal, start, end, bound)) return false;
        if (before < start && !is_linear(signal, before, start, 2 * bound)) return false;
    }
    return true;
}
