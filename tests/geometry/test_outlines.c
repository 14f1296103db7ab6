// Tests outlines, their BVH and their panels against brute force on random polygons.
#include "geometry/shapes.h"
#include "geometry/surfaces.h"
#include "support/input.h"

enum { CORNERS = 37 };

// A polygon that is star-shaped about `centre`, and therefore never crosses itself.
static Outline random_star(Complex *points, Complex centre, uint64_t *seed) {
    for (int i = 0; i < CORNERS; i++)
        points[i] = centre + seeded_uniform(seed, 0.4, 1) *
                                 cexp(2 * PI * I * (i + seeded_uniform(seed, 0, 0.8)) / CORNERS);
    return (Outline){CORNERS, points};
}

static double plain_distance(const Outline *outline, Complex z) {
    double least = INFINITY, turned = 0;
    for (int64_t i = 0; i < outline->count; i++) {
        const Complex a = outline->point[i], b = outline->point[(i + 1) % outline->count];
        least = min(least, cabs(a + clamp(creal((z - a) / (b - a)), 0, 1) * (b - a) - z));
        turned += carg((b - z) / (a - z));
    }
    return fabs(turned) > PI ? -least : least;
}

static void distances_have_the_right_size_and_sign(void **state) {
    (void)state;
    uint64_t seed = 0;
    for (int trial = 0; trial < 12; trial++) {
        Complex points[CORNERS];
        Outline star = random_star(points, trial - 5, &seed);
        if (trial % 2) outline_reverse(&star);
        const bool encloses = trial % 3 == 0;
        Domain domain = {trial % 3 == 1 ? 2.5 : 0, .shapes = encloses ? (Shapes){.enclosure = star}
                                                                      : (Shapes){&star, 1, {0}}};
        Solids solids;
        domain_choose_side(&domain);
        assert_int_equal(domain_place_solids(&domain, &solids, &(Error){0}), OK);
        for (int i = 0; i < 300; i++) {
            // Some points lie directly under a vertex, the degenerate case of ray casting.
            const Complex z = complex_of(i % 5 ? trial - 5 + seeded_uniform(&seed, -3, 3)
                                               : creal(points[i % CORNERS]),
                                         seeded_uniform(&seed, -1.5, 1.5));
            double expected = INFINITY;
            for (int shift = -2; shift <= 2; shift++)
                expected = min(expected, plain_distance(&star, z + shift * domain.period));
            assert_within(domain_distance(&domain, creal(z), cimag(z)),
                          encloses ? -expected : expected, 1e-12);
        }
        solids_release(&solids);
    }
}

static Surfaces graded_panels_of(const Outline *outline, PanelLengths lengths) {
    Domain domain = {.fluid = FLUID_EVERYWHERE, .shapes = {outline, 1, {0}}};
    Solids solids;
    Surfaces surfaces;
    assert_int_equal(domain_place_solids(&domain, &solids, &(Error){0}), OK);
    assert_int_equal(surfaces_build(&domain, lengths, &surfaces, &(Error){0}), OK);
    solids_release(&solids);
    double turned = 0;
    for (int64_t p = 0; p < surfaces.panels.count; p++) {
        assert_true(surfaces.panels.segment[p].length <= lengths.longest * 1.00001);
        turned += surfaces.shape[p].turning_angle;
    }
    assert_within(turned, 2 * PI, 1e-9);
    assert_within(surfaces.surface[0].length / outline_length(outline), 1, 1e-3);
    return surfaces;
}

static Surfaces panels_of(const Outline *outline, double width) {
    return graded_panels_of(outline, (PanelLengths){width, width});
}

static int corners_of(const Outline *outline) {
    Surfaces surfaces = panels_of(outline, 0.02);
    int corners = 0;
    for (int64_t p = 0; p < surfaces.panels.count; p++)
        corners += surfaces.shape[p].has_corner;
    surfaces_release(&surfaces);
    return corners;
}

static void panels_follow_curves_and_keep_corners(void **state) {
    (void)state;
    Outline ellipse, wing;
    shape_ellipse(2, 1, &ellipse, &(Error){0});
    Surfaces surfaces = panels_of(&ellipse, 0.1);
    for (int64_t p = 0; p < surfaces.panels.count; p++) {
        const Complex z = segment_middle(&surfaces.panels.segment[p]);
        assert_within(surfaces.shape[p].curvature * 4 *
                          pow(square(creal(z)) / 16 + square(cimag(z)), 1.5),
                      1, 0.02);
    }
    surfaces_release(&surfaces);
    shape_naca(4412, &wing, &(Error){0});
    assert_int_equal(corners_of(&ellipse), 0);
    assert_int_equal(corners_of(&wing), 1);
    assert_int_equal(
        corners_of(&(Outline){5, (Complex[]){0, 1, 1 + 0.001 * I, 0.5 + 0.001 * I, 0.001 * I}}), 4);
    outline_release(&ellipse);
    outline_release(&wing);
}

// The plates are bent, have one sharp edge or two, start at any point, and are unevenly sampled.
static void nodes_face_each_other_across_a_thin_part(void **state) {
    (void)state;
    enum { POINTS = 400 };
    uint64_t seed = 11;
    for (int trial = 0; trial < 20; trial++) {
        const double camber = seeded_uniform(&seed, -0.3, 0.3), start = seeded_uniform(&seed, 0, 7);
        Complex points[POINTS];
        for (int i = 0; i < POINTS; i++) {
            const double angle = start + 2 * PI * (i + seeded_uniform(&seed, 0, 0.5)) / POINTS;
            const double x = (1 + cos(angle)) / 2, taper = trial % 2 ? 1 : 1.02 - x;
            points[i] = complex_of(x, camber * x * (1 - x) + 0.003 * sin(angle) * taper);
        }
        Surfaces surfaces = panels_of(&(Outline){POINTS, points}, 0.02);
        const Segment *panels = surfaces.panels.segment;
        for (int64_t p = 0; p < surfaces.panels.count; p++) {
            double offset = INFINITY;
            for (int64_t q = 0; q < surfaces.panels.count; q++)
                if (q != p)
                    offset = min(offset,
                                 fabs(dot(panels[p].tangent, panels[q].start - panels[p].start)));
            if (fabs(creal(panels[p].start) - 0.5) < 0.45) assert_within(offset, 0, 2e-4);
        }
        surfaces_release(&surfaces);
    }
}

// A sliver's pressure would be the whole tip's force over its tiny length.
static void a_sharp_trailing_edge_gets_no_sliver(void **state) {
    (void)state;
    const int sections[] = {6, 12, 24, 2412, 4412, 9415};
    for (int s = 0; s < COUNT_OF(sections); s++) {
        Outline wing;
        shape_naca(sections[s], &wing, &(Error){0});
        Surfaces surfaces = graded_panels_of(&wing, (PanelLengths){0.02, 0.02 / 16});
        for (int64_t p = 0; p < surfaces.panels.count; p++)
            assert_true(surfaces.panels.segment[p].length > 0.02 / 64);
        surfaces_release(&surfaces);
        outline_release(&wing);
    }
}

static void a_naca_section_has_its_thickness_and_camber(void **state) {
    (void)state;
    Outline plain, cambered;
    shape_naca(12, &plain, &(Error){0});
    shape_naca(2412, &cambered, &(Error){0});
    assert_within(bounds_height(outline_bounds(&plain)), 0.12, 1e-4);
    assert_within(outline_area(&plain), 0.0817, 1e-4);
    Complex crest = 0;
    for (int64_t i = 1; i < cambered.count / 2; i++) {
        const Complex middle = (cambered.point[i] + cambered.point[cambered.count - i]) / 2;
        if (cimag(middle) > cimag(crest)) crest = middle;
    }
    assert_within(cimag(crest), 0.02, 1e-6);
    assert_within(creal(crest), 0.4, 2e-3);
    outline_release(&plain);
    outline_release(&cambered);
}

// The input is 32 points of a section, shifted and in percent of the chord. Straight pieces between
// them are 2e-3 off.
static void few_points_give_a_smooth_airfoil(void **state) {
    (void)state;
    Outline wing, smooth;
    Complex points[32];
    shape_naca(12, &wing, &(Error){0});
    for (int i = 0; i < COUNT_OF(points); i++)
        points[i] = 100 * wing.point[i * wing.count / COUNT_OF(points)] + 7 - 3 * I;
    assert_int_equal(shape_airfoil(&(Outline){COUNT_OF(points), points}, &smooth, &(Error){0}), OK);
    for (int64_t i = 0; i < smooth.count; i += 7)
        assert_within(plain_distance(&wing, smooth.point[i]), 0, 1e-3);
    assert_int_equal(corners_of(&smooth), 1);
    outline_release(&wing);
    outline_release(&smooth);
}

// The outline is a circle with
// a slot of parallel sides, turned and cut into segments at random.
static void a_slot_is_found_in_a_fine_outline(void **state) {
    (void)state;
    uint64_t seed = 3;
    for (int trial = 0; trial < 20; trial++) {
        enum { SIDE = 150, ARC = 700, COUNT = 2 * SIDE + ARC };
        static Complex points[COUNT];
        const double half = seeded_uniform(&seed, 0.005, 0.1), start = asin(half);
        for (int i = 0; i < SIDE; i++) {
            points[i] = complex_of(cos(start) * (i + seeded_uniform(&seed, 0, 0.9)) / SIDE, half);
            points[COUNT - 1 - i] =
                complex_of(cos(start) * (i + seeded_uniform(&seed, 0, 0.9)) / SIDE, -half);
        }
        for (int i = 0; i < ARC; i++)
            points[SIDE + i] = cexp(I * (start + (2 * PI - 2 * start) * i / (ARC - 1)));
        Outline outline = {COUNT, points};
        outline_place(&outline, cexp(I * seeded_uniform(&seed, 0, 2 * PI)), 5);
        Segments segments = {0};
        assert_int_equal(segments_add_loop(&segments, &outline, 0, &(Error){0}), OK);
        assert_int_equal(segments_index(&segments, &(Error){0}), OK);
        assert_within(segments_narrowest_gap(&segments, 0.6).distance, 2 * half, 1e-12);
        segments_release(&segments);
    }
}

static void the_narrowest_gap_is_found(void **state) {
    (void)state;
    Complex slotted[] = {0, 3, 3 + I, 1 + I, 1 + 1.1 * I, 3 + 1.1 * I, 3 + 2 * I, 2 * I};
    Complex wedge[] = {-0.05 + I, -2 + 0.9 * I, -2 + 1.1 * I};
    const Outline bodies[] = {{COUNT_OF(slotted), slotted}, {COUNT_OF(wedge), wedge}};
    const struct {
        int count;
        double period, wall, gap;
    } cases[] = {{1, 0, INFINITY, 0.1},
                 {2, 0, INFINITY, 0.05},
                 {1, 3.02, INFINITY, 0.02},
                 {2, 0, 2.01, 0.01}};
    for (int c = 0; c < COUNT_OF(cases); c++) {
        Solids solids;
        const Surroundings around = {cases[c].period, {-INFINITY, cases[c].wall}, 1};
        assert_int_equal(
            solids_build(&(Shapes){bodies, cases[c].count, {0}}, around, &solids, &(Error){0}), OK);
        assert_within(solids.gap.distance, cases[c].gap, 1e-12);
        solids_release(&solids);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(distances_have_the_right_size_and_sign),
        cmocka_unit_test(panels_follow_curves_and_keep_corners),
        cmocka_unit_test(nodes_face_each_other_across_a_thin_part),
        cmocka_unit_test(a_sharp_trailing_edge_gets_no_sliver),
        cmocka_unit_test(a_naca_section_has_its_thickness_and_camber),
        cmocka_unit_test(few_points_give_a_smooth_airfoil),
        cmocka_unit_test(a_slot_is_found_in_a_fine_outline),
        cmocka_unit_test(the_narrowest_gap_is_found)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
