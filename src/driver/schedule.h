// When a run steps, and what it records when. It follows from the resolved settings alone, so all
// replicas and restarts agree on it, and a later end time only adds to it.
#pragma once

#include "driver/job.h"

// The time from one frame to the next, cut into equal steps.
typedef struct {
    int64_t steps;
    int64_t stride;        // steps between rows of the history,
    int64_t sample_stride; // and between samples of the averages
} Interval;

typedef struct {
    double t_end, output_every;
    double sampling_from; // a sample comes before the averages begin; infinite if there are none
    Interval regular, last;
    int64_t frames, rows, steps;
    int64_t regular_frames; // those at multiples of output_every: all, or all but the last
} Schedule;

// Refuses (BAD_INPUT) more steps, frames or rows than any run could want.
Status schedule_make(const Job *job, Schedule *schedule, Error *error);

// The end of a step. Every frame has a row too, and a sample once those have begun.
typedef struct {
    double time;
    bool has_row, has_frame, has_sample;
} Moment;

// That of a frame at `time`.
Moment schedule_frame(const Schedule *schedule, double time);

// What follows `time`, when `frames` have been recorded: at least one, and not yet all.
Moment schedule_next(const Schedule *schedule, int64_t frames, double time);

double schedule_frame_time(const Schedule *schedule, int64_t frame);

// The nearest number of 15 digits, so that 3 × 0.1 is the 0.3 that a user would type.
double as_typed(double value);
