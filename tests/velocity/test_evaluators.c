// Tests every evaluator and instruction set against direct summation in double precision.
#include "velocity/points.h"

enum { COUNT = 1200, STRIDE = 7 };
static const double BLOB = 0.08;

static Points points;
static Complex exact[MAX_POINTS];

static void find_exact(const BiotSavart *kernel) {
    for (int i = 0; i < points.count; i += STRIDE)
        exact[i] = plain_velocity(kernel, &points, points.x1[i], points.x2[i]);
}

static void assert_exact_enough(VelocitySetup setup, const char *set) {
    double error = 0, size = 0;
    for (int i = 0; i < points.count; i += STRIDE) {
        error += modulus_squared(complex_of(points.u1[i], points.u2[i]) - exact[i]);
        size += modulus_squared(exact[i]);
    }
    if (!(error <= square(setup.kernel.tolerance) * size))
        fail_msg("%s on the %s set, period %g, %s kernel: error %.3g for tolerance %g",
                 EVALUATOR_NAMES[setup.evaluator], set, setup.kernel.period,
                 KERNEL_NAMES[setup.kernel.kind], sqrt(error / size), setup.kernel.tolerance);
}

static void assert_tolerance_met(VelocitySetup setup, const char *set) {
    evaluate(setup, &points);
    assert_exact_enough(setup, set);
}

static void every_evaluator_meets_every_tolerance(void **state) {
    (void)state;
    for (SetKind kind = 0; kind < SET_KINDS; kind++)
        for (int variant = 0; variant < 4; variant++) {
            // Across the sets, each kernel is tested with and without a period, and with both kinds
            // of sign.
            BiotSavart kernel = {variant % 2 ? KERNEL_IMAGE : KERNEL_PAPER, variant < 2 ? 0 : 1,
                                 BLOB, 0};
            make_set(&points, kind, COUNT, (variant + variant / 2 + kind) % 2);
            find_exact(&kernel);
            for (int digits = 1; digits <= 6; digits++)
                for (EvaluatorChoice evaluator = EVALUATOR_AUTO; evaluator <= EVALUATOR_MESH;
                     evaluator++) {
                    kernel.tolerance = pow(10, -digits);
                    assert_tolerance_met((VelocitySetup){kernel, evaluator, NULL},
                                         SET_KIND_NAMES[kind]);
                }
        }
}

// The sets are moved up, so that they lie on both sides of x2 = 0.
static void with_no_wall_all_points_count(void **state) {
    (void)state;
    for (SetKind kind = 0; kind < SET_KINDS; kind++) {
        if (kind == COINCIDENT || kind == SINGLE) continue; // their velocity is zero
        const BiotSavart kernel = {KERNEL_FREE, kind % 2, BLOB, kind % 3 ? 1e-3 : 1e-5};
        make_set(&points, kind, COUNT, kind / 2 % 2);
        for (int i = 0; i < points.count; i++)
            points.x2[i] += 0.4;
        find_exact(&kernel);
        for (EvaluatorChoice evaluator = EVALUATOR_AUTO; evaluator <= EVALUATOR_MESH; evaluator++)
            assert_tolerance_met((VelocitySetup){kernel, evaluator, NULL}, SET_KIND_NAMES[kind]);
    }
}

// These kernels have the AVX-512 width, but are compiled for any processor.
extern const PairKernels pairs_wide_double, pairs_wide_float;
extern const ExpansionKernels expansions_wide_double;
static const SimdKernels WIDE = {
    "wide", 64, {&pairs_wide_double, &pairs_wide_float}, &expansions_wide_double};

static void every_instruction_set_agrees(void **state) {
    (void)state;
    make_set(&points, CLUSTERED, COUNT, true);
    for (int periodic = 0; periodic < 2; periodic++) {
        BiotSavart kernel = {KERNEL_PAPER, periodic, BLOB, 0};
        find_exact(&kernel);
        for (int set = -1; set < 0 || simd_kernels(set); set++)
            for (int digits = 4; digits <= 10; digits += 6) {
                const SimdKernels *simd = set < 0 ? &WIDE : simd_kernels(set);
                kernel.tolerance = pow(10, -digits);
                assert_tolerance_met((VelocitySetup){kernel, EVALUATOR_DIRECT, simd}, simd->name);
                assert_tolerance_met((VelocitySetup){kernel, EVALUATOR_FMM, simd}, simd->name);
            }
    }
}

static void any_blob_and_period_will_do(void **state) {
    (void)state;
    static const double BLOBS_AND_PERIODS[][2] = {{1e-7, 0},   {1e-7, 1},   {3, 0},      {0.3, 1},
                                                  {0.25, 0.1}, {0.05, 1e3}, {0.01, 0.05}};
    for (int c = 0; c < COUNT_OF(BLOBS_AND_PERIODS); c++) {
        const BiotSavart kernel = {KERNEL_PAPER, BLOBS_AND_PERIODS[c][1], BLOBS_AND_PERIODS[c][0],
                                   1e-4};
        make_set(&points, UNIFORM, 600, true);
        find_exact(&kernel);
        for (EvaluatorChoice evaluator = EVALUATOR_AUTO; evaluator <= EVALUATOR_MESH; evaluator++)
            assert_tolerance_met((VelocitySetup){kernel, evaluator, NULL}, "uniform");
    }
}

static void outliers_leave_the_rest_on_the_mesh(void **state) {
    (void)state;
    make_set(&points, OUTLIERS, MAX_POINTS, false);
    const VelocitySetup setup = {{KERNEL_PAPER, 0, BLOB, 1e-3}, EVALUATOR_MESH, NULL};
    assert_int_equal(evaluate(setup, &points), EVALUATOR_MESH);
}

static void the_wall_and_its_neighbours_get_the_right_values(void **state) {
    (void)state;
    static const double HEIGHTS[] = {0, -0., 1e-18, -1e-18, -0.2, -0.2, 0.2};
    for (int variant = 0; variant < 12; variant++) {
        const BiotSavart kernel = {variant % 2 ? KERNEL_IMAGE : KERNEL_PAPER,
                                   variant % 4 < 2 ? 0 : 1, 0.3, 1e-5};
        points.count = 0;
        for (int h = 0; h < COUNT_OF(HEIGHTS); h++) {
            add_point(&points, 0.1, HEIGHTS[h], 1 + h);
            add_point(&points, 0.2, HEIGHTS[h], 0);
        }
        evaluate((VelocitySetup){kernel, EVALUATOR_DIRECT + variant / 4, NULL}, &points);
        for (int i = 0; i < points.count; i++) {
            const Complex u = plain_velocity(&kernel, &points, points.x1[i], points.x2[i]);
            const bool on_wall = points.x2[i] == 0;
            assert_within(points.u1[i], creal(u),
                          on_wall && kernel.kind == KERNEL_PAPER ? 1e-13 : 1e-4);
            assert_within(points.u2[i], cimag(u), on_wall ? 1e-13 : 1e-4);
        }
    }
}

// The second sum may use the first one's field, and must give what a fresh sum does.
static void the_same_sources_give_the_same_field_at_new_targets(void **state) {
    (void)state;
    static double u1[COUNT], u2[COUNT];
    for (int widens = 0; widens < 2; widens++) {
        const VelocitySetup setup = {{KERNEL_PAPER, 0, BLOB, 1e-3}, EVALUATOR_MESH, NULL};
        make_set(&points, UNIFORM, COUNT, false);
        add_point(&points, widens ? -3 : 0.1, -0.5, 0);
        Comm comm = comm_wrap(MPI_COMM_SELF);
        Velocity *velocity;
        MeshShape shape = {0};
        velocity_create(&comm, setup, &velocity);
        const Batch batches[] = {sources_at(COUNT, points.x1, points.x2, points.gamma),
                                 targets_at(COUNT, points.x1 + 1, points.x2 + 1, u1, u2)};
        assert_int_equal(
            velocity_sum(velocity, (SumRequest){{batches, 1}, &shape, .same_sources = false}), OK);
        assert_int_equal(
            velocity_sum(velocity, (SumRequest){{batches, 2}, &shape, .same_sources = true}), OK);
        velocity_destroy(velocity);
        for (int i = COUNT - 1; i > 0; i -= 97) {
            const Complex u =
                plain_velocity(&setup.kernel, &points, points.x1[i + 1], points.x2[i + 1]);
            assert_within(cabs(complex_of(u1[i], u2[i]) - u), 0, 0.2); // speeds reach 400
        }
    }
}

// The panels' slip asks to keep the refinement even after an FMM sum, when no mesh has been
// checked.
static void a_refinement_is_kept_only_once_it_is_checked(void **state) {
    (void)state;
    const VelocitySetup setup = {{KERNEL_PAPER, 0, BLOB, 1e-4}, EVALUATOR_MESH, NULL};
    make_set(&points, UNIFORM, 400, true);
    Comm comm = comm_wrap(MPI_COMM_SELF);
    Velocity *velocity;
    assert_int_equal(velocity_create(&comm, setup, &velocity), OK);
    const Batch batch = {points.count, points.x1, points.x2, points.gamma, points.u1, points.u2, 0};
    const SumRequest request = {
        {&batch, 1}, &(MeshShape){.refinement = 4}, .keeps_refinement = true};
    assert_int_equal(velocity_sum(velocity, request), OK);
    velocity_destroy(velocity);
    find_exact(&setup.kernel);
    assert_exact_enough(setup, "uniform");
}

static void no_circulation_gives_no_velocity(void **state) {
    (void)state;
    make_set(&points, UNIFORM, 100, false);
    memset(points.gamma, 0, sizeof points.gamma);
    for (EvaluatorChoice evaluator = EVALUATOR_AUTO; evaluator <= EVALUATOR_MESH; evaluator++) {
        evaluate((VelocitySetup){{KERNEL_PAPER, 0, BLOB, 1e-3}, evaluator, NULL}, &points);
        for (int i = 0; i < points.count; i++)
            assert_true(points.u1[i] == 0 && points.u2[i] == 0);
    }
}

static void a_value_that_is_not_finite_is_an_error(void **state) {
    (void)state;
    double *const columns[] = {points.x1, points.x2, points.gamma};
    for (int variant = 0; variant < 24; variant++) {
        make_set(&points, UNIFORM, 100, false);
        columns[variant % 3][37] = variant % 2 ? NAN : INFINITY;
        Comm comm = comm_wrap(MPI_COMM_SELF);
        Velocity *velocity;
        velocity_create(
            &comm, (VelocitySetup){{KERNEL_PAPER, variant % 5 < 2, BLOB, 1e-3}, variant / 6, NULL},
            &velocity);
        const Batch batch = {points.count, points.x1, points.x2, points.gamma,
                             points.u1,    points.u2, 0};
        assert_int_equal(
            velocity_sum(velocity,
                         (SumRequest){{&batch, 1}, &(MeshShape){0}, .same_sources = false}),
            FAILED);
        assert_non_null(strstr(comm.error.message, "not finite"));
        velocity_destroy(velocity);
    }
}

MAIN_WITH_MPI(cmocka_unit_test(every_evaluator_meets_every_tolerance),
              cmocka_unit_test(with_no_wall_all_points_count),
              cmocka_unit_test(every_instruction_set_agrees),
              cmocka_unit_test(any_blob_and_period_will_do),
              cmocka_unit_test(outliers_leave_the_rest_on_the_mesh),
              cmocka_unit_test(the_wall_and_its_neighbours_get_the_right_values),
              cmocka_unit_test(the_same_sources_give_the_same_field_at_new_targets),
              cmocka_unit_test(a_refinement_is_kept_only_once_it_is_checked),
              cmocka_unit_test(no_circulation_gives_no_velocity),
              cmocka_unit_test(a_value_that_is_not_finite_is_an_error))
