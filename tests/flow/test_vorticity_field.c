// Integrals of vorticity and of curls against exact ones, with features down to the stated limits.
#include "support/input.h"

#include "input/formula/expression.h"
#include "setup/input_analysis.h"

static const Constants NONE = {0};

static Field field_of(const char *text) {
    Expression *expression = NULL;
    Error error = {0};
    if (!text) return (Field){0};
    expression_create(text, USES_ALL, &NONE, &expression, &error);
    assert_accepted(text, &error);
    return expression_field(expression, "a formula");
}

static void release(VorticityField field) {
    expression_destroy(field.density.context);
    expression_destroy(field.vector[0].context);
    expression_destroy(field.vector[1].context);
}

typedef struct {
    double circulation, impulse; // ∫ω and ∫x2 ω
    int warnings;
} Sums;

static Sums integrate(const char *omega, const char *u1, const char *u2, Bounds box,
                      double period) {
    static InputAnalysis analysis;
    Comm comm = comm_wrap(MPI_COMM_SELF);
    Flow flow = {.nu = 1e-3,
                 .t_end = 1,
                 .domain.period = period,
                 .box = box,
                 .omega0 = {field_of(omega), {field_of(u1), field_of(u2)}, "it"}};
    Scales scales;
    Warnings warnings = {0};
    LeafCells leaves = {0};
    if (input_analysis_run(&comm, &flow, &analysis, &scales, &warnings) != OK ||
        quadrature_apply(&comm, &flow.omega0, 0, (QuadratureTolerance){1e-6, 0.05, 1e5}, &leaves) !=
            OK)
        fail_msg("%s", comm.error.message);
    Sums sums = {.warnings = warnings.count};
    for (const LeafCell *leaf = leaves.leaf; leaf < leaves.leaf + leaves.count; leaf++) {
        sums.circulation += leaf->integral;
        sums.impulse += leaf->integral * (leaf->bounds.low2 + leaf->bounds.high2) / 2;
    }
    leaf_cells_release(&leaves);
    input_analysis_release(&analysis);
    release(flow.omega0);
    return sums;
}

static const Bounds BOX = {-1, 1, -2, 0};

static void small_vortices_are_found_wherever_they_lie(void **state) {
    (void)state;
    uint64_t seed = 0;
    for (int trial = 0; trial < 6; trial++) {
        const double x1 = seeded_uniform(&seed, -0.9, 0.9), x2 = seeded_uniform(&seed, -1.9, -0.1);
        char text[256];
        if (trial % 2) // a disc 1.5e-3 of the box across, beside a wide vortex
            snprintf(text, sizeof text,
                     "(hypot(x-%g,y-%g)<1.5e-3)/(pi*1.5e-3^2)+exp(-(x^2+(y+1)^2)/0.04)/(0.04*pi)",
                     x1, x2);
        else // two Gaussians of radius 1e-4 of the box
            snprintf(text, sizeof text,
                     "(exp(-((x-%g)^2+(y-%g)^2)/4e-8)+exp(-(x^2+(y+1)^2)/4e-8))/(4e-8*pi)", x1, x2);
        const Sums sums = integrate(text, NULL, NULL, BOX, 0);
        assert_within(sums.circulation, 2, 4e-3);
        assert_within(sums.impulse, x2 - 1, 4e-3);
    }
}

// By parts, ∫x2 ω = ∫u1 for a velocity that vanishes on the box's edges.
static void a_jump_in_velocity_is_a_sheet(void **state) {
    (void)state;
    static const struct {
        const char *u1;
        double flux;
    } JETS[] = {{"abs(y+1)<0.25", 1},
                {"abs(y+0.7)<1e-3", 4e-3},
                {"hypot(x-0.1,y+1)<0.3", 0.09 * PI},
                {"abs(x+y+1)+abs(x-y-1)*2<0.4", 0.08}};
    for (int i = 0; i < COUNT_OF(JETS); i++) {
        const Sums sums = integrate(NULL, JETS[i].u1, NULL, BOX, 2);
        assert_within(sums.circulation, 0, 1e-4);
        assert_within(sums.impulse / JETS[i].flux, 1, 2e-3);
    }
}

static void a_smooth_curl_is_exact_and_a_gradient_has_none(void **state) {
    (void)state;
    assert_within(integrate(NULL, "x*x*exp(y)", "sin(x)", BOX, 0).circulation,
                  4 * sin(1) - 2. / 3 * (1 - exp(-2)), 1e-7);
    assert_within(integrate(NULL, "sqrt(-y)^4", NULL, BOX, 2).circulation, 8, 1e-9);
    assert_within(integrate(NULL, "cos(x)*exp(y)", "sin(x)*exp(y)", BOX, 0).impulse, 0, 1e-7);
    assert_within(
        integrate("(1-exp(-(x^2+(y+1)^2)))/(x^2+(y+1)^2)*0+1", NULL, NULL, BOX, 0).circulation, 4,
        1e-9);
}

static void each_periodic_image_counts_once(void **state) {
    (void)state;
    const Bounds wide = {-2, 2, -2, 0};
    static const struct {
        const char *omega;
        double circulation;
        int warnings;
    } CASES[] = {{"exp(-((x-1)^2+(y+1)^2)/0.01)", 0.01 * PI, 0},
                 {"exp(-((x-1.5)^2+(y+1)^2)/0.01)", 0.01 * PI, 0},
                 {"1+sin(pi*x)", 4, 0},
                 {"1+sin(pi*x)+100*exp(-((x-1)^2+(y+1)^2)/0.01)", 4 + PI, 0},
                 {"exp(-((abs(x)-1)^2+(y+1)^2)/0.01)", 0.01 * PI, 0},
                 {"x^2", 4. / 3, 1}};
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        const Sums sums = integrate(CASES[i].omega, NULL, NULL, wide, 2);
        assert_within(sums.circulation / CASES[i].circulation, 1, 1e-4);
        assert_int_equal(sums.warnings, CASES[i].warnings);
    }
}

MAIN_WITH_MPI(cmocka_unit_test(small_vortices_are_found_wherever_they_lie),
              cmocka_unit_test(a_jump_in_velocity_is_a_sheet),
              cmocka_unit_test(a_smooth_curl_is_exact_and_a_gradient_has_none),
              cmocka_unit_test(each_periodic_image_counts_once))
