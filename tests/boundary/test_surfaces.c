// Tests the panels' sheets, slip and absorption, and the far-wake vortices, against exact values.
#include "boundary/boundaries.h"
#include "boundary/diffusion.h"
#include "boundary/surfaces/panel_contacts.h"
#include "boundary/surfaces/panel_operator.h"
#include "boundary/surfaces/panel_search.h"
#include "boundary/surfaces/panel_sum.h"
#include "geometry/shapes.h"
#include "velocity/points.h"

static Points points;

typedef struct {
    Domain domain;
    Solids solids;
    Surfaces surfaces;
} Obstacle;

static void make_body(Obstacle *body, const Outline *outline, double period, double width) {
    body->domain = (Domain){period, .fluid = FLUID_EVERYWHERE, .shapes = {outline, 1, {0}}};
    assert_int_equal(domain_place_solids(&body->domain, &body->solids, &(Error){0}), OK);
    assert_int_equal(surfaces_build(&body->domain, (PanelLengths){width, width / 8},
                                    &body->surfaces, &(Error){0}),
                     OK);
}

static void release_body(Obstacle *body) {
    solids_release(&body->solids);
    surfaces_release(&body->surfaces);
}

// In a unit stream along x1, the speed at z = (a cos φ, b sin φ) is (a + b) sin φ / |dz/dφ|.
static void an_ellipse_gets_the_sheet_of_potential_flow(void **state) {
    (void)state;
    Comm comm = comm_wrap(MPI_COMM_SELF);
    Outline ellipse;
    Obstacle body;
    PanelOperator op = {0};
    shape_ellipse(1, 0.3, &ellipse, &comm.error);
    make_body(&body, &ellipse, 0, 0.03);
    const Segments *panels = &body.surfaces.panels;
    static double sheets[MAX_PANELS];
    assert_int_equal(
        panel_operator_update(&comm, &body.surfaces, &(BiotSavart){.kind = KERNEL_FREE}, &op), OK);
    for (int64_t p = 0; p < panels->count; p++)
        sheets[p] = -creal(panels->segment[p].tangent);
    sheets[panels->count] = 0.5;
    panel_operator_solve(&comm, &op, sheets);
    for (int64_t p = 0; p < panels->count; p++) {
        const Complex z = segment_middle(&panels->segment[p]);
        const double angle = atan2(cimag(z) / 0.3, creal(z));
        assert_within(sheets[p],
                      (0.5 / (2 * PI) - 1.3 * sin(angle)) / hypot(sin(angle), 0.3 * cos(angle)),
                      4e-3);
    }
    panel_operator_release(&op);
    release_body(&body);
    outline_release(&ellipse);
}

// The body lies across the period's seam, and vortices come as close to it as they can.
static void the_slip_is_that_of_point_vortices(void **state) {
    (void)state;
    Comm comm = comm_wrap(MPI_COMM_SELF);
    const BiotSavart kernel = {KERNEL_FREE, 3, 0.1, 1e-6};
    Obstacle body;
    make_body(&body, &(Outline){3, (Complex[]){1, 2.2, 1.3 + 0.4 * I}}, kernel.period,
              kernel.blob / 2);
    const Segments *panels = &body.surfaces.panels;
    uint64_t seed = 0;
    for (points.count = 0; points.count < 500;) {
        const Segment *panel = &panels->segment[points.count % panels->count];
        const Complex z = panel->start + seeded_uniform(&seed, 0, 1) * (panel->end - panel->start) +
                          pow(10, seeded_uniform(&seed, -8, 0)) * segment_normal(panel);
        add_point(&points, wrap(creal(z), kernel.period), cimag(z), seeded_uniform(&seed, -1, 1));
    }
    Induction induction = {.comm = &comm, .kernel = kernel};
    PanelSum sum = {.comm = &comm, .surfaces = &body.surfaces, .blob = kernel.blob};
    const Batch batch = sources_at(points.count, points.x1, points.x2, points.gamma);
    double slip[100];
    assert_int_equal(velocity_create(&comm, (VelocitySetup){kernel, EVALUATOR_DIRECT, NULL},
                                     &induction.velocity),
                     OK);
    assert_int_equal(panel_sum_prepare(&sum), OK);
    const BoundaryStep step = {.particles = {1, {batch}}};
    assert_int_equal(panel_sum_blobs(&sum, &induction, &step, (SumMethod){0}, slip), OK);
    assert_int_equal(panel_sum_near_field(&sum, batches_in(&step.particles), slip), OK);
    for (int64_t p = 0; p < panels->count; p++) {
        const Segment *panel = &panels->segment[p];
        double angles = 0;
        for (int i = 0; i < points.count; i++) {
            const Complex start = panel->start - complex_of(points.x1[i], points.x2[i]);
            const Complex a = complex_of(wrap(creal(start), kernel.period), cimag(start)),
                          b = a + (panel->end - panel->start);
            const Complex with_images = csin(PI * b / kernel.period) / csin(PI * a / kernel.period);
            angles += points.gamma[i] * (carg(b / a) + carg(with_images * a / b));
        }
        assert_within(slip[p] * panel->length * 2 * PI, angles, 5e-4);
    }
    panel_sum_release(&sum);
    velocity_destroy(induction.velocity);
    release_body(&body);
}

static void no_particle_passes_through_a_thin_body(void **state) {
    (void)state;
    enum { COUNT = 300 };
    const double nu_dt = 1e-4;
    Obstacle body;
    make_body(&body, &(Outline){4, (Complex[]){0, 4, 4 + 1e-4 * I, 1e-4 * I}}, 0, 0.05);
    double x1[COUNT], from[COUNT], to[COUNT], gamma[COUNT], chances[COUNT];
    uint64_t seed = 0;
    for (int i = 0; i < COUNT; i++)
        x1[i] = seeded_uniform(&seed, 1, 3), from[i] = -seeded_uniform(&seed, 0, 0.08),
        to[i] = seeded_uniform(&seed, -0.08, 0.08), gamma[i] = 1;
    Comm comm = comm_wrap(MPI_COMM_SELF);
    Patches patches;
    assert_int_equal(patches_build(&body.domain, &body.surfaces, &patches, &comm.error), OK);
    const Flow flow = {.domain = body.domain, .surfaces = &body.surfaces, .patches = &patches};
    static Boundaries boundaries;
    assert_int_equal(boundaries_create(&comm, &flow, (BoundarySetup){.kernel.kind = KERNEL_FREE},
                                       NULL, &boundaries),
                     OK);
    static const double at_rest[COUNT];
    const Moves moves = {COUNT, x1, from, x1, to, gamma, at_rest, at_rest, false};
    bool ends_beside[COUNT];
    assert_true(conditions_absorb(&boundaries.conditions, moves, nu_dt, chances, ends_beside));
    for (int i = 0; i < COUNT; i++) {
        assert_within(chances[i], to[i] < 0 ? 1 - exp(-from[i] * to[i] / nu_dt) : 0, 1e-9);
        if (to[i] < 0) assert_true(ends_beside[i] == (-to[i] < 5 * sqrt(nu_dt)));
    }

    // Every move that may be absorbed counts on the side that it came from.
    Contact contacts[MAX_MOVES];
    const int count =
        contacts_with_panels(&body.surfaces, &patches, moves, absorption_distance(nu_dt), contacts);
    for (const Contact *contact = contacts; contact < contacts + count; contact++) {
        assert_true(cimag(segment_normal(&body.surfaces.panels.segment[contact->panel])) < 0);
        chances[contact->move] = 1;
    }
    for (int i = 0; i < COUNT; i++)
        assert_within(chances[i], 1, 0);
    boundaries_release(&boundaries);
    patches_release(&patches);
    release_body(&body);
}

// The blob's error in the velocity of a uniform vorticity that fills x2 > 0, by a plain sum.
static void the_blob_rounds_a_kink_as_tabulated(void **state) {
    (void)state;
    static BlobError table;
    double errors[4] = {0};
    blob_error_tabulate(&table);
    for (int k = 0; k < COUNT_OF(errors); k++)
        for (int i = -200; i < 200; i++)
            for (int j = 0; j < 400; j++) {
                const double d1 = (i + 0.5) / 200, d2 = 0.2 * k - (j + 0.5) / 200;
                errors[k] += creal(plain_blob(d1, d2, 1) - plain_blob(d1, d2, 1e-9));
            }
    for (int k = 0; k < COUNT_OF(errors); k++)
        assert_within(blob_error_at(table.along, 0.2 * k), errors[k] / errors[0], 0.01);
    assert_within(blob_error_at(table.integral, 0.99), 0, 1e-4);
}

static void far_wake_vortices_conserve_circulation_and_impulse(void **state) {
    (void)state;
    Comm comm = comm_wrap(MPI_COMM_SELF);
    static Wake wake;
    const WakeZone zone = {{-1, 1, -1, 1}, 4};
    Particles leaving = {0};
    uint64_t seed = 0;
    double circulation = 0;
    Complex moment = 0;
    for (int step = 0; step < 400; step++) {
        assert_int_equal(particles_resize(&leaving, 20, &comm.error), OK);
        moment += 0.5 * circulation;
        for (int i = 0; i < leaving.count; i++) {
            const Complex z = 7.5 * cexp(I * seeded_uniform(&seed, -PI, PI));
            particles_set(&leaving, i, creal(z), cimag(z), seeded_uniform(&seed, -1, 1));
            circulation += leaving.gamma[i], moment += leaving.gamma[i] * z;
        }
        wake_collect(&comm, &wake, zone, 0.5, &leaving);
    }
    for (int i = 0; i < wake.count; i++)
        circulation -= wake.gamma[i], moment -= wake.gamma[i] * complex_of(wake.x1[i], wake.x2[i]);
    assert_within(fabs(circulation) + cabs(moment), 0, 1e-6);
    particles_release(&leaving);
}

MAIN_WITH_MPI(cmocka_unit_test(an_ellipse_gets_the_sheet_of_potential_flow),
              cmocka_unit_test(the_slip_is_that_of_point_vortices),
              cmocka_unit_test(no_particle_passes_through_a_thin_body),
              cmocka_unit_test(the_blob_rounds_a_kink_as_tabulated),
              cmocka_unit_test(far_wake_vortices_conserve_circulation_and_impulse))
