// The library's saved states and chosen settings, through the public header.
#include "eddywalk.h"
#include "support/saved.h"

static double one(double x1, double x2, double t, void *context) {
    (void)x1, (void)x2, (void)t, (void)context;
    return 1;
}

static double vortex(double x1, double x2, double t, void *context) {
    (void)t, (void)context;
    return 5 * exp(-(square(x1 + 1) + square(x2 + 1)) / 0.1);
}

// A triangle beside a periodic wall, with a vortex and a short wake: every part of the state is in
// use. format-1.state holds this flow after 18 steps.
static eddywalk_setup busy_flow(void) {
    static const double X1[] = {0, 0.6, 0.6}, X2[] = {-1, -1.3, -0.7};
    static const eddywalk_outline TRIANGLE = {3, X1, X2};
    eddywalk_setup setup = eddywalk_defaults();
    setup.nu = 0.1, setup.t_end = 1, setup.period = 4, setup.fluid = EDDYWALK_FLUID_BELOW;
    setup.stream = one, setup.omega0 = vortex;
    setup.box[0] = -2, setup.box[1] = 0, setup.box[2] = 2;
    setup.bodies = &TRIANGLE, setup.body_count = 1;
    setup.particles = 500, setup.blob = 0.2, setup.wake = 0.05;
    return setup;
}

static eddywalk_simulation *create_and_step(const eddywalk_setup *setup, int steps) {
    eddywalk_simulation *simulation;
    if (eddywalk_create(MPI_COMM_WORLD, setup, &simulation))
        fail_msg("%s", eddywalk_message(simulation));
    for (int step = 0; step < steps; step++)
        assert_int_equal(eddywalk_step(simulation), EDDYWALK_OK);
    return simulation;
}

typedef struct {
    double time, u1, u2, force[3];
} Observed;

static Observed step_and_destroy(eddywalk_simulation *simulation, int steps) {
    for (int step = 0; step < steps; step++)
        assert_int_equal(eddywalk_step(simulation), EDDYWALK_OK);
    Observed seen = {.time = eddywalk_time(simulation)};
    assert_int_equal(
        eddywalk_velocity(simulation, 1, &(double){-0.7}, &(double){-0.8}, &seen.u1, &seen.u2),
        EDDYWALK_OK);
    assert_int_equal(eddywalk_force(simulation, 0, seen.force), EDDYWALK_OK);
    eddywalk_destroy(simulation);
    return seen;
}

static void a_loaded_state_goes_on_to_the_same_bits_on_other_ranks(void **state) {
    (void)state;
    const ScratchName name = scratch_name();
    for (int saved_at = 0; saved_at <= 14; saved_at += 14) {
        eddywalk_setup setup = busy_flow();
        eddywalk_simulation *unbroken = create_and_step(&setup, saved_at), *loaded;
        assert_int_equal(eddywalk_save(unbroken, name.text), EDDYWALK_OK);
        setup.t_end = 50, setup.particles = 0, setup.blob = 0; // they would now be chosen otherwise
        assert_int_equal(eddywalk_load(MPI_COMM_SELF, &setup, name.text, &loaded), EDDYWALK_OK);
        const Observed expected = step_and_destroy(unbroken, 4),
                       found = step_and_destroy(loaded, 4);
        assert_memory_equal(&found, &expected, sizeof found);
        assert_true(found.force[0] > 0);
    }
    scratch_remove(name);
}

// The sample stands for files that users have, and is never made again. These are the values that
// the release which saved it gave; the velocity is summed anew, to its tolerance.
static void a_state_of_the_first_format_loads(void **state) {
    (void)state;
    const eddywalk_setup setup = busy_flow();
    eddywalk_simulation *loaded;
    if (eddywalk_load(MPI_COMM_WORLD, &setup, SOURCE_DIR "/tests/api/format-1.state", &loaded))
        fail_msg("%s", eddywalk_message(loaded));
    double drag;
    assert_int_equal(eddywalk_integrals(loaded, 1, (const char *[]){"drag"}, &drag), EDDYWALK_OK);
    const Observed seen = step_and_destroy(loaded, 0);
    assert_within(seen.time, 0.198, 1e-12);
    assert_within(cabs(complex_of(seen.u1 - 0.364866, seen.u2 - 0.192845)), 0, 2e-3);
    assert_within(cabs(complex_of(seen.force[0] - 2.55396591, seen.force[1] - 0.965372863)), 0,
                  1e-7);
    assert_within(drag, 0.826967691, 1e-7);
}

static void the_chosen_settings_repeat_the_run(void **state) {
    (void)state;
    eddywalk_setup setup = busy_flow();
    eddywalk_simulation *first = create_and_step(&setup, 0);
    assert_int_equal(eddywalk_settings(first, &setup), EDDYWALK_OK);
    assert_true(setup.blob == 0.2 && setup.velocity_tol == 1e-3 &&
                setup.adapt == EDDYWALK_ADAPT_ON);
    assert_int_not_equal(setup.integrator, EDDYWALK_INTEGRATOR_DEFAULT);
    const Observed expected = step_and_destroy(first, 3),
                   found = step_and_destroy(create_and_step(&setup, 0), 3);
    assert_memory_equal(&found, &expected, sizeof found);
    assert_within(found.time, 3 * setup.dt, 1e-15);
}

static void assert_refused(eddywalk_setup setup, const char *path, const char *words) {
    eddywalk_simulation *simulation;
    assert_int_equal(eddywalk_load(MPI_COMM_WORLD, &setup, path, &simulation), EDDYWALK_BAD_INPUT);
    if (!strstr(eddywalk_message(simulation), words)) fail_msg("%s", eddywalk_message(simulation));
    assert_int_equal(eddywalk_step(simulation), EDDYWALK_FAILED);
    eddywalk_destroy(simulation);
}

static void save_busy_flow(const char *path) {
    const eddywalk_setup setup = busy_flow();
    eddywalk_simulation *simulation = create_and_step(&setup, 1);
    assert_int_equal(eddywalk_save(simulation, path), EDDYWALK_OK);
    eddywalk_destroy(simulation);
}

static void another_flow_is_refused_by_name(void **state) {
    (void)state;
    const ScratchName name = scratch_name();
    save_busy_flow(name.text);
    eddywalk_setup changed[] = {busy_flow(), busy_flow(), busy_flow(), busy_flow(), busy_flow()};
    const char *const words[] = {"nu was 0.1", "stream was set", "particles was 500", "seed was 1",
                                 "the bodies"};
    changed[0].nu = 0.2, changed[1].stream = NULL, changed[2].particles = 600, changed[3].seed = 0;
    changed[4].bodies = &(eddywalk_outline){3, changed[4].bodies->x1, (double[]){-1, -1.3, -0.6}};
    for (int c = 0; c < COUNT_OF(changed); c++)
        assert_refused(changed[c], name.text, words[c]);
    assert_refused(busy_flow(), "no such state", "No such file");
    assert_refused(busy_flow(), NULL, "give the name");
    scratch_remove(name);
}

// Flips a bit at a fraction of the file's length, or cuts the file off there.
static void spoil(const char *path, double fraction, bool cuts) {
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Barrier(MPI_COMM_WORLD);
    FILE *file = rank == 0 ? fopen(path, "r+b") : NULL;
    if (file) {
        fseek(file, 0, SEEK_END);
        const long place = (long)(fraction * (double)ftell(file));
        fseek(file, place, SEEK_SET);
        const int byte = fgetc(file);
        fseek(file, place, SEEK_SET);
        fputc(byte ^ 64, file);
        fclose(file);
        if (cuts) assert_int_equal(truncate(path, place), 0);
    }
    MPI_Barrier(MPI_COMM_WORLD);
}

static void damage_anywhere_is_refused(void **state) {
    (void)state;
    const ScratchName name = scratch_name();
    save_busy_flow(name.text);
    uint64_t seed = 0;
    for (int trial = 0; trial < 6; trial++) {
        const double fraction = square(seeded_uniform(&seed, 0, 1));
        spoil(name.text, fraction, false);
        assert_refused(busy_flow(), name.text, "cannot load");
        spoil(name.text, fraction, false);
    }
    spoil(name.text, 0.999, true);
    assert_refused(busy_flow(), name.text, "cut short");
    scratch_remove(name);
}

static void a_refused_save_loses_nothing(void **state) {
    (void)state;
    const ScratchName name = scratch_name();
    const eddywalk_setup setup = busy_flow();
    eddywalk_simulation *simulation = create_and_step(&setup, 0);
    assert_int_equal(eddywalk_save(simulation, name.text), EDDYWALK_OK);
    spoil(name.text, 0, false);
    assert_int_equal(eddywalk_save(simulation, name.text), EDDYWALK_BAD_INPUT);
    assert_non_null(strstr(eddywalk_message(simulation), "is not a saved state"));
    assert_int_equal(eddywalk_save(simulation, "no such folder/state"), EDDYWALK_BAD_INPUT);
    assert_true(step_and_destroy(simulation, 1).time > 0);
    scratch_remove(name);
}

MAIN_WITH_MPI(cmocka_unit_test(a_loaded_state_goes_on_to_the_same_bits_on_other_ranks),
              cmocka_unit_test(a_state_of_the_first_format_loads),
              cmocka_unit_test(the_chosen_settings_repeat_the_run),
              cmocka_unit_test(another_flow_is_refused_by_name),
              cmocka_unit_test(damage_anywhere_is_refused),
              cmocka_unit_test(a_refused_save_loses_nothing))
