// Tests the graded panels and their emission rays on random polygons with a mirror symmetry.
#include "boundary/surfaces/emission_rays.h"
#include "boundary/surfaces/panel_search.h"
#include "support/unit.h"

enum { HALF = 7, TRIALS = 20 };
static const double LONGEST = 0.08, AT_CORNER = 0.005;

typedef struct {
    Complex points[2 * HALF];
    Outline outline;
    Domain domain;
    Solids solids;
    Surfaces surfaces;
} Star;

// It is its own image in x2 = 0, and has sharp tips and deep notches.
static void make_star(Star *star, uint64_t *seed) {
    for (int i = 0; i < HALF; i++) {
        star->points[i] = seeded_uniform(seed, 0.15, 1) *
                          cexp(PI * I * (i + seeded_uniform(seed, 0.1, 0.9)) / HALF);
        star->points[2 * HALF - 1 - i] = conj(star->points[i]);
    }
    star->outline = (Outline){COUNT_OF(star->points), star->points};
    star->domain = (Domain){.fluid = FLUID_EVERYWHERE, .shapes = {&star->outline, 1, {0}}};
    assert_int_equal(domain_place_solids(&star->domain, &star->solids, &(Error){0}), OK);
    assert_int_equal(surfaces_build(&star->domain, (PanelLengths){LONGEST, AT_CORNER},
                                    &star->surfaces, &(Error){0}),
                     OK);
}

static void release_star(Star *star) {
    solids_release(&star->solids);
    surfaces_release(&star->surfaces);
}

static void panels_are_short_at_sharp_corners_and_keep_the_outline(void **state) {
    (void)state;
    uint64_t seed = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        Star star;
        make_star(&star, &seed);
        const Segment *panels = star.surfaces.panels.segment;
        for (int64_t p = 0; p < star.surfaces.panels.count; p++) {
            const PanelShape *shape = &star.surfaces.shape[p];
            assert_true(panels[p].length > 0 && panels[p].length < 1.01 * LONGEST);
            if (fabs(shape->turning_angle) < 0.5) continue;
            assert_true(max(panels[p].length, panels[panels[p].previous].length) < 2.1 * AT_CORNER);
            assert_true(shape->is_near_corner);
        }
        assert_within(star.surfaces.surface[0].length / outline_length(&star.outline), 1, 1e-3);
        release_star(&star);
    }
}

static void a_sheet_is_emitted_into_the_fluid(void **state) {
    (void)state;
    static PanelRays of_panel[MAX_PANELS];
    uint64_t seed = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        Star star;
        make_star(&star, &seed);
        EmissionRays rays = {&star.surfaces, 0, of_panel};
        const double diffused = seeded_uniform(&seed, 0.005, 0.04);
        emission_rays_update(&rays, square(diffused));
        for (int64_t p = 0; p < star.surfaces.panels.count; p++)
            for (int g = 0; g < 2; g++) {
                const double depth = seeded_uniform(&seed, 0.01, 6) * diffused;
                const Complex at = gauss_point(&star.surfaces.panels.segment[p], g) +
                                   emission_offset(&rays, p, GAUSS_POINTS[g], depth);
                assert_true(segments_winding(&star.surfaces.panels, at) == 0);
            }
        release_star(&star);
    }
}

static Complex closest_normal(const Segments *panels, Complex point) {
    const double x1 = creal(point), x2 = cimag(point);
    const NearBlock block = {0, 1, &x1, &x2, bounds_add(NO_BOUNDS, x1, x2), .panels = panels};
    ClosestPoint closest;
    find_closest_points(&block, 10, &closest);
    return segment_normal(&panels->segment[closest.panel]);
}

// Most points outside a star are closest to a tip, and so equally close to two panels.
static void mirror_images_have_mirrored_closest_panels(void **state) {
    (void)state;
    uint64_t seed = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        Star star;
        make_star(&star, &seed);
        for (int i = 0; i < 100; i++) {
            const Complex point = 1.1 * cexp(I * seeded_uniform(&seed, 0, PI));
            assert_within(cabs(closest_normal(&star.surfaces.panels, point) -
                               conj(closest_normal(&star.surfaces.panels, conj(point)))),
                          0, 1e-9);
        }
        release_star(&star);
    }
}

MAIN_WITH_MPI(cmocka_unit_test(panels_are_short_at_sharp_corners_and_keep_the_outline),
              cmocka_unit_test(a_sheet_is_emitted_into_the_fluid),
              cmocka_unit_test(mirror_images_have_mirrored_closest_panels))
