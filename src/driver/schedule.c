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

Status schedule_make(const Job *job, Schedule *schedule, Error *error) {
    const double t_end = job->flow.t_end, every = job->output_every, intervals = t_end / every;
    if (!(t_end / job->method.dt <= MAX_STEPS))
        return fail(error, BAD_INPUT,
                    "-dt %g takes %.3g steps to reach -t_end %g, and the limit is %g; raise -dt or "
                    "lower -t_end",
                    job->method.dt, t_end / job->method.dt, t_end, MAX_STEPS);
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

OutputEvent schedule_next(const Schedule *schedule, int64_t frames, double time) {
    const FrameInterval interval =
        frames == schedule->frames - 1 ? schedule->last : schedule->regular;
    const double start = schedule_frame_time(schedule, frames - 1);
    const double end = schedule_frame_time(schedule, frames);
    const double length = (end - start) / (double)interval.steps;
    // A run that is being extended may lie between two steps. It joins the schedule at the next
    // one.
    const int64_t step = (int64_t)((time - start) / length + 1e-3) + 1;
    if (step >= interval.steps) return schedule_frame(schedule, end);
    const double next = start + (double)step * length;
    return (OutputEvent){next, .has_row = step % interval.stride == 0,
                         .has_sample =
                             next >= schedule->sampling_from && step % interval.sample_stride == 0};
}
