// Tests the slip against the angles that panels subtend, and one step of diffusion against its
// exact solution.
#include "boundary/diffusion.h"
#include "boundary/flat/panel_layout.h"
#include "boundary/flat/slip.h"
#include "velocity/points.h"

enum { PANELS = 80 };
static Points points;

// A vortex adds -Γ α / (π ℓ) to the mean slip of a panel that it sees under the angle α. Summed
// over shifts, the angle to a point x of the wall becomes the argument of sin(π (x - y) / P).
static double exact_slip(Panels panels, int panel, double period) {
    double slip = 0;
    for (int i = 0; i < points.count; i++) {
        const Complex left =
            panels.start + panel * panels.width - complex_of(points.x1[i], points.x2[i]);
        const Complex right = left + panels.width;
        const double subtended = period > 0
                                     ? carg(csin(PI * right / period) / csin(PI * left / period))
                                     : carg(right / left);
        if (points.x2[i] < 0) slip += points.gamma[i] * subtended / (PI * panels.width);
    }
    return slip;
}

static double slip_error(Panels panels, double period) {
    Comm comm = comm_wrap(MPI_COMM_SELF);
    SlipWorkspace slip = {0};
    double values[PANELS], error = 0, size = 0;
    const Batch batch = sources_at(points.count, points.x1, points.x2, points.gamma);
    assert_int_equal(slip_find(&comm, &slip, panels, period, (Batches){&batch, 1}, values), OK);
    slip_release(&slip);
    for (int p = 0; p < panels.count; p++) {
        error += square(values[p] - exact_slip(panels, p, period));
        size += square(exact_slip(panels, p, period));
    }
    return sqrt(error / size);
}

static void one_vortex_gives_the_slip_of_its_angle(void **state) {
    (void)state;
    uint64_t seed = 0;
    for (int trial = 0; trial < 300; trial++) {
        const int count = trial % 3 ? PANELS : 2 + trial % 37;
        const Panels panels = {-0.7, 2. / count, count};
        points.count = 0;
        add_point(&points, seeded_uniform(&seed, -4, 4),
                  -4 * panels.width * pow(100, seeded_uniform(&seed, 0, 1)), 1);
        add_point(&points, 0, 0.1, 5); // above the wall, it does not count
        assert_within(slip_error(panels, trial % 2 ? 2 : 0), 0, 2e-3);
    }
}

// However thin a layer is, its slip is not smoothed across the wall as a blob would.
static void a_thin_layer_slips_by_its_strength(void **state) {
    (void)state;
    for (int periodic = 0; periodic < 2; periodic++) {
        points.count = 0;
        for (int i = 0; i < MAX_POINTS; i++) {
            const double x1 = 2 * (i + 0.5) / MAX_POINTS - 1;
            add_point(&points, x1, -1e-9 - 0.01 * (i % 3), 1 + cos(PI * x1));
        }
        assert_within(slip_error((Panels){-1, 2. / PANELS, PANELS}, 2 * periodic), 0, 1e-3);
    }
}

static void sheet_depths_follow_the_error_function(void **state) {
    (void)state;
    for (int trial = 0; trial < 40; trial++) {
        const double fraction = trial % 2 ? 1 - pow(0.7, trial) : pow(0.4, trial + 1);
        const double depth = sheet_depth(fraction);
        double below = 0; // √π ∫ erfc, from the depth down
        for (int i = 0; i < 80000; i++)
            below += sqrt(PI) * 1e-4 * erfc(depth + (i + 0.5) * 1e-4);
        assert_within(below / fraction, 1, 1e-4);
    }
}

// From uniform vorticity, a step leaves erf(|x2| / 2√(ν dt)); the sheet for θ = 1 makes it up to 1.
static void absorption_balances_the_emitted_sheet(void **state) {
    (void)state;
    const double nu_dt = 0.3, spread = sqrt(2 * nu_dt), h = 0.004;
    double lost = 0;
    for (int i = 0; i < 1500; i++)
        for (int j = -1000; j < 1000; j++) {
            const double x2 = -(i + 0.5) * h, next = (j - i - 0.5) * h;
            const double chance =
                h * exp(-square((next - x2) / spread) / 2) / (spread * sqrt(2 * PI));
            lost += h * chance * (1 - survival_probability(-x2, -next, nu_dt));
        }
    assert_within(lost, sheet_per_theta(nu_dt), 1e-5);
}

// The mean of θ = 2 + 3/√t over a step with the weight (time left)^power, by the midpoint rule in
// an angle.
static double weighted_theta(Span step, double power) {
    double sum = 0, weights = 0;
    for (int i = 0; i < 4000; i++) {
        const double angle = (i + 0.5) / 4000 * PI / 2,
                     t = step.low + (step.high - step.low) * square(sin(angle));
        const double weight = pow(cos(angle), 2 * power + 1) * sin(angle);
        sum += weight * (2 + 3 / sqrt(t));
        weights += weight;
    }
    return sum / weights;
}

static void two_sheets_give_the_change_in_theta(void **state) {
    (void)state;
    static const double TIMES[][3] = {{0, 1e-3, 1}, {0, 1, 2}, {3, 4, 4.5}, {500, 501, 503}};
    for (int i = 0; i < COUNT_OF(TIMES); i++) {
        const Span earlier = {TIMES[i][0], TIMES[i][1]}, step = {TIMES[i][1], TIMES[i][2]};
        const ThetaFactors factors = theta_factors(earlier, step);
        const double mean = weighted_theta(step, -0.5),
                     change = mean - weighted_theta(earlier, -0.5);
        assert_within(factors.at_end, (2 + 3 / sqrt(step.high) - mean) / change, 2e-3);
        assert_within(factors.second_moment, (weighted_theta(step, 0.5) - mean) / change, 2e-3);
    }
}

static void open_panels_cover_the_vortices_but_not_their_own_layer(void **state) {
    (void)state;
    Comm comm = comm_wrap(MPI_COMM_SELF);
    points.count = 0;
    add_point(&points, 10, -1, 1);
    add_point(&points, 30, -0.5, 1e-3);
    add_point(&points, -500, -1e-3, 1e-3);
    const Batch batch = sources_at(points.count, points.x1, points.x2, points.gamma);
    Panels panels;
    assert_int_equal(panels_under_vorticity(&comm, (Batches){&batch, 1}, 0.1, 0.05, 0, &panels),
                     OK);
    assert_true(panels.start < 5 && panels.start > -5);
    assert_true(panels.start + panels.width * (double)panels.count > 31);
}

MAIN_WITH_MPI(cmocka_unit_test(one_vortex_gives_the_slip_of_its_angle),
              cmocka_unit_test(a_thin_layer_slips_by_its_strength),
              cmocka_unit_test(sheet_depths_follow_the_error_function),
              cmocka_unit_test(absorption_balances_the_emitted_sheet),
              cmocka_unit_test(two_sheets_give_the_change_in_theta),
              cmocka_unit_test(open_panels_cover_the_vortices_but_not_their_own_layer))
