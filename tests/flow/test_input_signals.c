// Steps that resolve the input signals are few, and integrate them well by the trapezoidal rule.
#include "support/unit.h"

#include "flow/input_signals.h"

typedef struct {
    double start, width, floor;
    bool is_smooth;
} Pulse;

static double pulse_at(double x1, double x2, double t, void *context) {
    (void)x1, (void)x2;
    const Pulse *pulse = context;
    const double s = (t - pulse->start) / pulse->width;
    return pulse->floor +
           (pulse->is_smooth ? exp(-s * s) / sqrt(PI) : s > 0 && s < 1) / pulse->width;
}

static double integrate(const InputSignals *inputs, double start, double end, bool is_strict,
                        int *steps) {
    const Field *field = &inputs->signals[0].field;
    if (!input_signals_are_resolved(inputs, start, end, is_strict, 1))
        return integrate(inputs, start, (start + end) / 2, is_strict, steps) +
               integrate(inputs, (start + end) / 2, end, is_strict, steps);
    ++*steps;
    return (field_at(field, 0, 0, start) + field_at(field, 0, 0, end)) / 2 * (end - start);
}

static void a_pulse_is_stepped_through_finely_and_the_rest_is_not(void **state) {
    (void)state;
    static InputSignals inputs;
    uint64_t seed = 0;
    for (int trial = 0; trial < 40; trial++) {
        Pulse pulse = {seeded_uniform(&seed, 0.3, 0.7), pow(10, seeded_uniform(&seed, -5, -1.5)),
                       trial % 3, trial % 2};
        const bool is_strict = trial % 4 < 2;
        inputs = (InputSignals){{{.field = {pulse_at, &pulse}, .is_rate = true}}, 1, 1};
        assert_int_equal(signal_scan(&inputs.signals[0], 1, SCAN_POINTS, true, &(Error){0}), OK);
        double integral = 0;
        int steps = 0;
        for (int step = 0; step < 100; step++)
            integral += integrate(&inputs, step / 100., (step + 1) / 100., is_strict, &steps);
        assert_within(integral - pulse.floor, 1, is_strict ? 1e-3 : 1e-2);
        assert_true(steps < 230);
        input_signals_release(&inputs);
    }
}

static double wave_at(double x1, double x2, double t, void *steady) {
    (void)x1, (void)x2;
    return *(double *)steady + cos(2 * PI * t);
}

static void a_wave_shows_its_frequency_however_it_falls_among_the_samples(void **state) {
    (void)state;
    for (int trial = 0; trial < 8; trial++) {
        double steady = trial % 2 ? 50 : 0;
        Signal signal = {.field = {wave_at, &steady}};
        assert_int_equal(
            signal_scan(&signal, ldexp(1, 2 + 3 * (trial / 2)), SCAN_POINTS, true, &(Error){0}),
            OK);
        assert_within(signal.frequency / (2 * PI), 1, 0.01);
        free(signal.extrema);
    }
}

MAIN_WITH_MPI(cmocka_unit_test(a_pulse_is_stepped_through_finely_and_the_rest_is_not),
              cmocka_unit_test(a_wave_shows_its_frequency_however_it_falls_among_the_samples))
