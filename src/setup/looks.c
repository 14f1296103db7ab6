#include "setup/looks.h"

#include "flow/sampling.h"

enum { SEARCH_POINTS = 1 << 19 };

void looks_add(Looks *looks, double time, double duration) {
    for (int i = 0; i < looks->count; i++)
        if (looks->times[i] == time) {
            looks->durations[i] = max(looks->durations[i], duration);
            return;
        }
    if (looks->count == MOST_LOOKS) return;
    looks->times[looks->count] = time;
    looks->durations[looks->count++] = duration;
}

Signal watch_signal(Watcher watcher, Signal signal, bool is_input) {
    Timeline *timeline = watcher.timeline;
    signal_scan(&signal, watcher.flow->t_end, is_input, &watcher.team->error);
    *watcher.frequency = max(*watcher.frequency, signal.frequency);
    if (timeline->count < MOST_SIGNALS)
        timeline->signals[timeline->count++] = signal;
    else
        free(signal.turns);
    signal.turns = NULL;
    return signal;
}

double signal_duration(const Signal *signal) {
    return signal->peak > 0 ? signal->impulse / signal->peak : 0;
}

typedef struct {
    double x1, x2, t;
} Event;

// The i-th of a sequence that is spread evenly over the box and the run.
static Event event_number(const Flow *flow, double i) {
    static const double STEPS[3] = {0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
    return (Event){flow->box.low1 + bounds_width(flow->box) * fmod(i * STEPS[0], 1),
                   flow->box.low2 + bounds_height(flow->box) * fmod(i * STEPS[1], 1),
                   flow->t_end * fmod(i * STEPS[2], 1)};
}

// Where and when a field is strongest, or else changes fastest.
static Event search(Watcher watcher, const Field *field, bool for_change) {
    const Range mine = team_share(watcher.team, SEARCH_POINTS);
    double greatest = 0, best = 0;
    for (int64_t i = mine.first; i < mine.first + mine.count; i++) {
        const Event e = event_number(watcher.flow, (double)i);
        const double earlier = for_change ? field_at(field, e.x1, e.x2, e.t * (1 - 1e-6)) : 0;
        const double value = fabs(field_at(field, e.x1, e.x2, e.t) - earlier);
        if (value >= greatest) greatest = value, best = (double)i;
    }
    const bool has_best = greatest == team_max(watcher.team, greatest);
    return event_number(watcher.flow, team_max(watcher.team, has_best ? best : 0));
}

// Each shape in a separable formula shows best when its own factor peaks. Any other formula is also
// looked at when its factors are at their least, and at uneven times through the run.
void looks_plan(Watcher watcher, const Field *field, Looks *looks) {
    const double t_end = watcher.flow->t_end;
    const bool is_uniform = !field_varies_along(field, 0) && !field_varies_along(field, 1);
    if (!field_varies_in_time(field)) {
        if (field->at) looks_add(looks, 0, t_end);
        return;
    }
    for (int f = 0; f < (is_uniform ? 1 : field->time_factor_count); f++) {
        const Signal factor = watch_signal(
            watcher, (Signal){is_uniform ? *field : field->time_factors[f], .is_rate = true},
            is_uniform);
        looks_add(looks, factor.peak_time, field->is_separable ? signal_duration(&factor) : t_end);
        if (!field->is_separable)
            looks_add(looks, factor.peak_time == factor.lowest ? factor.highest : factor.lowest,
                      t_end);
        // A steady term beside a brief factor lasts all through the run.
        if (field->is_separable && signal_duration(&factor) < t_end / 10 && f == 0)
            looks_add(looks, 0.7072 * t_end, min(t_end, 2 * PI / factor.frequency));
    }
    if (field->is_separable) return;
    // A weak, fast part may lie away from the strongest, where the source is watched anyway.
    const Event fastest = search(watcher, field, true);
    watch_signal(watcher, (Signal){*field, fastest.x1, fastest.x2, .is_rate = true}, false);
    looks_add(looks, search(watcher, field, false).t, t_end);
    for (int i = 0; i < SPREAD_LOOKS; i++)
        looks_add(looks, uneven_time(watcher.flow, i, SPREAD_LOOKS - 1), t_end);
}

void watch_through_run(Watcher watcher, const Field *field) {
    enum { TIMES = 2048 };
    const Bounds box = box_bounds(watcher.flow);
    for (int i = 0; field_varies_in_time(field) && i <= TIMES; i++)
        field_checked(field, box.low1 + 0.618 * bounds_width(box),
                      box.low2 + 0.586 * bounds_height(box), watcher.flow->t_end * i / TIMES,
                      &watcher.team->error);
}
