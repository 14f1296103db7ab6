// The schedule of time steps and outputs. It depends only on the resolved settings, so all replicas
// and restarts agree on it, and a later end time only extends it. Nothing here is collective.
#pragma once

#include "driver/job.h"

// The interval from one frame to the next, divided into equal steps.
typedef struct {
    int64_t steps;
    int64_t stride;        // the steps between rows of the history
    int64_t sample_stride; // the steps between samples of the averages
} FrameInterval;

typedef struct {
    double t_end, output_every;
    double sampling_from; // a little before the averages begin; infinite if there are none
    FrameInterval regular, last;
    int64_t frames, rows, steps;
    int64_t regular_frames; // the frames at multiples of output_every: all, or all but the last
} Schedule;

// These refuse (BAD_INPUT) more steps, and also more frames or rows, than any run could want.
Status schedule_check_steps(const Job *job, Error *error);
Status schedule_make(const Job *job, Schedule *schedule, Error *error);

// The time at which a step ends, and the outputs that are due then. Every frame comes with a row of
// the history, and with a sample once sampling has begun.
typedef struct {
    double time;
    bool has_row, has_frame, has_sample;
} OutputEvent;

// Returns the event of a frame at `time`.
OutputEvent schedule_frame(const Schedule *schedule, double time);

// Returns the first event after `time`. `frames` counts the frames recorded so far, which must be
// at least one and fewer than all.
OutputEvent schedule_next(const Schedule *schedule, int64_t frames, double time);

// The same for a replica that has its own `dt`. It divides the time to the schedule's next output
// into equal steps.
OutputEvent schedule_next_for(const Schedule *schedule, int64_t frames, double time, double dt);

double schedule_frame_time(const Schedule *schedule, int64_t frame);

// Rounds to 15 significant digits, so that 3 × 0.1 becomes the 0.3 that a user would type.
double round_to_decimal(double value);
