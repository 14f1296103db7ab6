#include "driver/schedule.h"

#include <stdio.h>

static const double MAX_STEPS = 1e9, MAX_FRAMES = 1e5, MAX_ROWS = 1e7;

// A ratio within this distance of an integer counts as that integer.
static const double ROUNDING = 1e-9;

double round_to_decimal(double value) {
    char digits[32];
    snprintf(digits, sizeof digits, "%.15g", value);
    return strtod(digits, NULL);
}

double schedule_frame_time(const Schedule *schedule, int64_t frame) {
    return frame == schedule->frames - 1 ? schedule->t_end
                                         : round_to_decimal((double)frame * schedule->output_every);
}

static int64_t stride_of(double every, double length, double steps) {
    return (int64_t)clamp(floor(every / (length / steps) + ROUNDING), 1, steps);
}

static FrameInterval divide_interval(const Job *job, double length) {
    const double steps = max(1, ceil(length / job->method.dt - ROUNDING));
    return (FrameInterval){(int64_t)steps, stride_of(job->history_every, length, steps),
                           stride_of(job->average_every, length, steps)};
}

static int64_t rows_in(FrameInterval interval) {
    return (interval.steps + interval.stride - 1) / interval.stride;
}

Status schedule_check_steps(const Job *job, Error *error) {
    const double t_end = job->flow.t_end;
    if (t_end / job->method.dt <= MAX_STEPS) return OK;
    return fail(error, BAD_INPUT,
                "-dt %g takes %.3g steps to reach -t_end %g, and the limit is %g; raise -dt or "
                "lower -t_end",
                job->method.dt, t_end / job->method.dt, t_end, MAX_STEPS);
}

Status schedule_make(const Job *job, Schedule *schedule, Error *error) {
    const double t_end = job->flow.t_end, every = job->output_every, intervals = t_end / every;
    TRY(schedule_check_steps(job, error));
    if (!(intervals <= MAX_FRAMES))
        return fail(error, BAD_INPUT,
                    "-output_every %g makes %.3g frames, and the limit is %g; raise it", every,
                    intervals, MAX_FRAMES);
    const int64_t complete = (int64_t)(intervals + ROUNDING);
    const bool ends_evenly = complete > 0 && intervals - (double)complete <= ROUNDING;
    *schedule = (Schedule){
        .t_end = t_end,
        .output_every = every,
        .sampling_from = job->average_every > 0
                             ? job->average_from - 1.001 * max(job->average_every, job->method.dt)
                             : INFINITY,
        .regular = divide_interval(job, min(every, 2 * t_end)),
        .frames = complete + 1 + !ends_evenly,
        .regular_frames = complete + 1};
    schedule->last = ends_evenly
                         ? schedule->regular
                         : divide_interval(job, t_end - schedule_frame_time(schedule, complete));
    schedule->steps = (schedule->frames - 2) * schedule->regular.steps + schedule->last.steps;
    schedule->rows =
        1 + (schedule->frames - 2) * rows_in(schedule->regular) + rows_in(schedule->last);
    if ((double)schedule->rows > MAX_ROWS)
        return fail(error, BAD_INPUT,
                    "-history_every %g makes %.3g rows, and the limit is %g; raise it",
                    job->history_every, (double)schedule->rows, MAX_ROWS);
    return OK;
}

OutputEvent schedule_frame(const Schedule *schedule, double time) {
    return (OutputEvent){time, true, true, time >= schedule->sampling_from};
}

// A frame interval, in its place in time.
typedef struct {
    FrameInterval division;
    double start, end, step_length;
} PlacedInterval;

static PlacedInterval interval_after(const Schedule *schedule, int64_t frames) {
    const FrameInterval division =
        frames == schedule->frames - 1 ? schedule->last : schedule->regular;
    const double start = schedule_frame_time(schedule, frames - 1),
                 end = schedule_frame_time(schedule, frames);
    return (PlacedInterval){division, start, end, (end - start) / (double)division.steps};
}

static OutputEvent event_at(const Schedule *schedule, const PlacedInterval *interval,
                            int64_t step) {
    if (step >= interval->division.steps) return schedule_frame(schedule, interval->end);
    const double time = interval->start + (double)step * interval->step_length;
    return (OutputEvent){time, .has_row = step % interval->division.stride == 0,
                         .has_sample = time >= schedule->sampling_from &&
                                       step % interval->division.sample_stride == 0};
}

OutputEvent schedule_next(const Schedule *schedule, int64_t frames, double time) {
    const PlacedInterval interval = interval_after(schedule, frames);
    // A run that is being extended may lie between two steps. It joins the schedule at the next
    // one.
    return event_at(schedule, &interval,
                    (int64_t)((time - interval.start) / interval.step_length + 1e-3) + 1);
}

static bool has_output(OutputEvent event) {
    return event.has_row || event.has_sample;
}

// Returns the first output after one of the interval's steps.
static OutputEvent output_after(const Schedule *schedule, const PlacedInterval *interval,
                                int64_t step) {
    const int64_t stride = interval->division.stride, sampled = interval->division.sample_stride;
    const OutputEvent row = event_at(schedule, interval, (step / stride + 1) * stride);
    const double unsampled = (schedule->sampling_from - interval->start) / interval->step_length;
    step = (int64_t)clamp(floor(unsampled) - 1, (double)step, (double)interval->division.steps);
    OutputEvent sample;
    do
        sample = event_at(schedule, interval, step = (step / sampled + 1) * sampled);
    while (!has_output(sample));
    return sample.time < row.time ? sample : row;
}

OutputEvent schedule_next_for(const Schedule *schedule, int64_t frames, double time, double dt) {
    const PlacedInterval interval = interval_after(schedule, frames);
    const int64_t reached = (int64_t)min((time - interval.start) / interval.step_length +
                                             1e-3 * min(dt / interval.step_length, 1),
                                         (double)interval.division.steps - 1);
    const OutputEvent row = event_at(schedule, &interval,
                                     reached - reached % interval.division.stride),
                      sample = event_at(schedule, &interval,
                                        reached - reached % interval.division.sample_stride),
                      next = output_after(schedule, &interval, reached);
    const double start = sample.has_sample ? max(row.time, sample.time) : row.time;
    const double steps = max(1, ceil((next.time - start) / dt - ROUNDING)),
                 length = (next.time - start) / steps,
                 step = floor((time - start) / length + 1e-3) + 1;
    return step < steps ? (OutputEvent){.time = start + step * length} : next;
}
