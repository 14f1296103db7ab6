#include "driver/schedule.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

static Schedule schedule_of(double t_end, double dt, double output_every, double history_every) {
    const Job job = {.flow.t_end = t_end,
                     .method.dt = dt,
                     .output_every = output_every,
                     .history_every = history_every};
    Schedule schedule;
    assert_int_equal(schedule_make(&job, &schedule, &(Error){0}), OK);
    return schedule;
}

static void assert_walk_fits_the_counts(Schedule schedule, double dt) {
    int64_t frames = 1, rows = 1, steps = 0;
    double time = 0;
    for (; frames < schedule.frames; steps++) {
        const OutputEvent next = schedule_next(&schedule, frames, time);
        assert_true(next.time > time && next.time - time <= dt * (1 + 1e-8));
        assert_true(next.has_row || !next.has_frame);
        rows += next.has_row;
        frames += next.has_frame;
        time = next.time;
    }
    assert_true(time == schedule.t_end);
    assert_int_equal(rows, schedule.rows);
    assert_int_equal(steps, schedule.steps);
}

static void any_mix_of_intervals_ends_on_time(void **state) {
    (void)state;
    const double lengths[] = {0.001, 0.013, 0.1, 0.3, 1.0 / 3, 1, PI, 50};
    const int n = COUNT_OF(lengths);
    for (int i = 0; i < n * n * n * n; i++) {
        const double dt = lengths[i / n % n];
        assert_walk_fits_the_counts(
            schedule_of(lengths[i % n], dt, lengths[i / n / n % n], lengths[i / n / n / n]), dt);
    }
}

// Returns the next event that has an output. With `dt` of 0 it takes the schedule's own steps.
static OutputEvent next_output(const Schedule *schedule, int64_t frames, double time, double dt) {
    for (;;) {
        const OutputEvent next = dt > 0 ? schedule_next_for(schedule, frames, time, dt)
                                        : schedule_next(schedule, frames, time);
        assert_true(next.time > time && (dt == 0 || next.time - time <= 1.001 * dt));
        if (next.has_row || next.has_sample) return next;
        time = next.time;
    }
}

static void a_replica_with_any_step_meets_every_output(void **state) {
    (void)state;
    const double lengths[] = {0.0007, 0.013, 0.1, 1.0 / 3, 50};
    const int n = COUNT_OF(lengths);
    for (int i = 0; i < n * n * n * n; i++) {
        const Job job = {.flow.t_end = 2.5,
                         .method.dt = lengths[i % n],
                         .output_every = 1,
                         .history_every = lengths[i / n % n],
                         .average_from = 1.37,
                         .average_every = lengths[i / n / n % n]};
        Schedule schedule;
        assert_int_equal(schedule_make(&job, &schedule, &(Error){0}), OK);
        OutputEvent shared = {0};
        for (int64_t frames = 1; frames < schedule.frames; frames += shared.has_frame) {
            const OutputEvent own =
                next_output(&schedule, frames, shared.time, lengths[i / n / n / n]);
            shared = next_output(&schedule, frames, shared.time, 0);
            assert_true(own.time == shared.time && own.has_row == shared.has_row &&
                        own.has_frame == shared.has_frame && own.has_sample == shared.has_sample);
        }
    }
}

static void rounding_adds_no_frame_and_no_step(void **state) {
    (void)state;
    const Schedule schedule = schedule_of(0.7, 0.01, 0.1, 0.05);
    assert_int_equal(schedule.frames, 8);
    assert_int_equal(schedule.steps, 70);
    assert_int_equal(schedule.rows, 15);
    assert_true(schedule_frame_time(&schedule, 3) == 0.3);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(any_mix_of_intervals_ends_on_time),
                                       cmocka_unit_test(a_replica_with_any_step_meets_every_output),
                                       cmocka_unit_test(rounding_adds_no_frame_and_no_step)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
