// Drawings and airfoil files in the styles of the programs that write them.
#include "input/outline/outline_file.h"

#include "geometry/airfoil.h"
#include "geometry/shapes.h"
#include "support/input.h"

typedef struct {
    Contours contours;
    Warnings warnings;
    Error error;
} Parsed;

static Parsed parse(const char *sample, bool is_airfoil) {
    char *text = strdup(sample);
    Parsed parsed = {0};
    outline_file_parse(text, is_airfoil, &parsed.contours, &parsed.warnings, &parsed.error);
    free(text);
    return parsed;
}

// Asserts that a contour has just these vertices, in this cyclic order or its reverse.
static void assert_has_vertices(const char *sample, const Parsed *parsed, int index,
                                const Complex *expected, int count) {
    assert_accepted(sample, &parsed->error);
    assert_true(index < parsed->contours.count);
    const Contour *contour = contour_at(&parsed->contours, index);
    Outline found = {contour->count, contour_points(&parsed->contours, contour)};
    outline_drop_repeats(&found);
    for (int trial = 0; trial < 2 * count && found.count == count; trial++) {
        double error = 0;
        for (int i = 0; i < count; i++)
            error +=
                cabs(found.point[cyclic(trial / 2 + (trial % 2 ? -i : i), count)] - expected[i]);
        if (error < 1e-9) return;
    }
    fail_msg("<%s> was misread", sample);
}

// Asserts one contour, and a first warning that contains `words`, or none if `words` is NULL.
static void assert_reads(const char *sample, bool is_airfoil, const Complex *expected, int count,
                         const char *words) {
    Parsed parsed = parse(sample, is_airfoil);
    assert_has_vertices(sample, &parsed, 0, expected, count);
    assert_int_equal(parsed.contours.count, 1);
    if (words ? !strstr(parsed.warnings.lines[0], words) : parsed.warnings.count > 0)
        fail_msg("<%s> warns <%s>", sample, parsed.warnings.lines[0]);
    contours_release(&parsed.contours);
}

static void assert_refuses(const char *const (*cases)[2], int count) {
    for (int i = 0; i < count; i++) {
        Parsed parsed = parse(cases[i][0], false);
        assert_refused(cases[i][0], &parsed.error, cases[i][1]);
        contours_release(&parsed.contours);
    }
}

// Every truncation of a sample, and many garbled copies, give finite contours or a refusal.
static void assert_survives_damage(const char *const *samples, int count) {
    uint64_t seed = 1;
    for (int i = 0; i < count; i++)
        for (size_t trial = 0; trial < strlen(samples[i]) + 1500; trial++) {
            char text[2048];
            if (trial < strlen(samples[i]))
                snprintf(text, trial + 1, "%s", samples[i]);
            else
                mangle(samples[i], &seed, text);
            Parsed parsed = parse(text, trial % 2);
            assert_true(parsed.error.status == BAD_INPUT ||
                        (parsed.error.status == OK && parsed.contours.count > 0));
            for (int64_t p = 0; p < parsed.contours.point_count; p++)
                assert_true(isfinite(cabs(((Complex *)parsed.contours.points.data)[p])));
            contours_release(&parsed.contours);
        }
}

#define WING "1.0 0.0\n0.5 0.06\n0.0 0.0\n0.5 -0.04\n1.0 0.0\n"
#define FLAP "1.5 -0.2\n1.3 -0.1\n1.1 -0.1\n1.3 -0.17\n1.5 -0.2\n"
#define AERODYN "NumCoords ! with the reference\n! x/c y/c\n0.25 0\n! shape\n"
#define DIAMOND "1.0 0.0\n0.0 1.0\n-1.0 0.0\n0.0 -1.0\n"

static const Complex WING_POINTS[] = {1, 0.5 + 0.06 * I, 0, 0.5 - 0.04 * I};

static void airfoils_are_found_among_other_matter(void **state) {
    (void)state;
    static const char *const SAMPLES[] = {
        "  6  " AERODYN WING,
        "! AirfoilInfo\n\"DEFAULT\" InterpOrd\n1 NonDimArea\n6 " AERODYN WING
        "! polars\n1 NumTabs\n0.75 Re\n-180 0 0.5 0\n",
        "Name,wing 12\nChord(mm),1\nPitch(deg),0\n,\nAirfoil "
        "surface,\nX(mm),Y(mm)\n1,0\n0.5,0.06\n0,0\n0.5,-0.04\n1,0\n,\n"
        "Camber line,\nX(mm),Y(mm)\n0,0\n0.5,0.01\n1,0\n,\nChord line,\nX(mm),Y(mm)\n0,0\n1,0\n"};
    for (int i = 0; i < 2 * COUNT_OF(SAMPLES); i++)
        assert_reads(SAMPLES[i / 2], i % 2, WING_POINTS, 4, NULL);
    static const char *const REFUSALS[][2] = {{"7 " AERODYN WING, "announces 7 points"},
                                              {"5 " AERODYN WING, "but 6 follow"},
                                              {"0 NumCoords\n1 NumTabs\n", "no shape"},
                                              {"@\"a.txt\" NumCoords\n", "in \"a.txt\""},
                                              {WING "999 999\n2.0 2.0\n", "element 2"}};
    assert_refuses(REFUSALS, COUNT_OF(REFUSALS));
    assert_survives_damage(SAMPLES, COUNT_OF(SAMPLES));
}

static void a_file_may_have_several_elements(void **state) {
    (void)state;
    static const char *const SAMPLES[] = {"Wing\n-2.0 3.0 -2.5 3.0\n" WING "999.0 999.0\n" FLAP,
                                          WING "999. 999.\nFlap\n" FLAP "999. 999.\n",
                                          WING "\n" FLAP};
    static const Complex FLAP_POINTS[] = {1.5 - 0.2 * I, 1.3 - 0.1 * I, 1.1 - 0.1 * I,
                                          1.3 - 0.17 * I};
    for (int i = 0; i < 2 * COUNT_OF(SAMPLES); i++) {
        Parsed parsed = parse(SAMPLES[i / 2], i % 2);
        assert_has_vertices(SAMPLES[i / 2], &parsed, 0, WING_POINTS, 4);
        assert_has_vertices(SAMPLES[i / 2], &parsed, 1, FLAP_POINTS, 4);
        assert_int_equal(parsed.contours.count, 2);
        contours_release(&parsed.contours);
    }
    assert_survives_damage(SAMPLES, COUNT_OF(SAMPLES));
}

static void a_row_of_counts_is_no_vertex(void **state) {
    (void)state;
    const Complex diamond[] = {1, I, -1, -I, 4 + I};
    assert_reads("4 1\n" DIAMOND, false, diamond, 4, "taken to count");
    assert_reads("4 0\n" DIAMOND "1.0 0.0\n", false, diamond, 4, "taken to count");
    assert_reads("4\n" DIAMOND, false, diamond, 4, NULL);
    assert_reads("5 1\n" WING, true, WING_POINTS, 4, "taken to count");
    assert_reads("3 3\n0.0 0.0\n0.5 0.06\n1.0 0.0\n0.0 0.0\n0.5 -0.04\n1.0 0.0\n", false,
                 WING_POINTS, 4, "taken to count");
    assert_reads("4 1\n1 0\n0 1\n-1 0\n0 -1\n", false, diamond, 5, "taken as a vertex");
    assert_reads("4 1\n" DIAMOND "4 1\n", false, diamond, 5, NULL);
    assert_reads("3 0\n3 3\n0 3\n0 0\n", false, (Complex[]){3, 3 + 3 * I, 3 * I, 0}, 4, NULL);
    assert_reads("0 0\n900 0\n900 900\n999 999\n0 900\n", false,
                 (Complex[]){0, 900, 900 + 900 * I, 999 + 999 * I, 900 * I}, 5, NULL);
}

// Gives 64 points of a NACA section, mapped from a unit chord to one from `nose` to `nose + span`.
static Outline stored_section(Complex nose, Complex span) {
    Outline wing, points;
    shape_naca(12, &wing, &(Error){0});
    outline_allocate(&points, 64, &(Error){0});
    for (int i = 0; i < points.count; i++)
        points.point[i] = nose + span * wing.point[i * wing.count / points.count];
    outline_release(&wing);
    return points;
}

static void the_chord_runs_from_nose_to_tail(void **state) {
    (void)state;
    for (int degrees = -60; degrees <= 60; degrees += 3) {
        const Complex direction = cexp(-I * degrees * PI / 180),
                      flap = 0.3 * cexp(-0.5 * I) * direction;
        Outline elements[] = {stored_section(3 + 7 * 1.1 * direction, 7 * flap),
                              stored_section(3, 7 * direction)};
        Warnings warnings = {0};
        assert_int_equal(airfoil_make(elements, 2, &warnings, &(Error){0}), OK);
        const Complex noses[] = {1.1 * direction, 0}, spans[] = {flap, direction};
        for (int e = 0; e < 2; e++) {
            assert_within(cabs(elements[e].point[0] - noses[e] - spans[e]), 0, 1e-9);
            assert_within(cabs(elements[e].point[elements[e].count / 2] - noses[e]), 0, 1e-9);
            outline_release(&elements[e]);
        }
        char angle[32];
        snprintf(angle, sizeof angle, "of %d degrees", degrees);
        assert_non_null(strstr(warnings.lines[0], "longest, number 2"));
        assert_true(degrees == 0 ? warnings.count == 1 : strstr(warnings.lines[1], angle) != NULL);
    }
}

#define DXF(entities) "0\nSECTION\n2\nENTITIES\n" entities "0\nENDSEC\n0\nEOF\n"
#define XY(x, y) "10\n" #x "\n20\n" #y "\n"
#define LINE(x1, y1, x2, y2) "0\nLINE\n" XY(x1, y1) "11\n" #x2 "\n21\n" #y2 "\n"
#define VERTEX(x, y) "0\nVERTEX\n" XY(x, y) "30\n0.0\n"
#define CORNERS XY(0, 0) XY(2, 0) XY(2, 1)
#define TRIANGLE "0\nLWPOLYLINE\n90\n3\n70\n1\n" CORNERS

static void dxf_polylines_and_lines_are_read(void **state) {
    (void)state;
    const Complex triangle[] = {0, 2, 2 + I};
    static const char *const SAMPLES[] = {
        "999\nby hand\n" DXF(TRIANGLE "  0\nTEXT\n" XY(5, 5) "  1\n\n"),
        DXF("0\nPOLYLINE\n66\n1\n" XY(9, 9) "70\n1\n" VERTEX(0, 0) VERTEX(2, 0)
                VERTEX(2, 1) "0\nSEQEND\n"),
        DXF(LINE(2, 0, 2, 1) LINE(0, 0, 2, 1) LINE(7, 7, 7, 7) LINE(0, 0, 2, 0)),
        DXF("0\nLWPOLYLINE\n" CORNERS LINE(0, 0, 2, 1)),
        DXF("0\nLWPOLYLINE\n70\n129\n" XY(0, 0) "42\n0\n" XY(-2, 0)
                XY(-2, 1) "210\n0\n220\n0\n230\n-1\n"),
        "0\nSECTION\n2\nTABLES\n0\nLAYER\n2\nOff\n62\n-7\n0\nENDSEC\n0\nSECTION\n2\nBLOCKS\n" LINE(
            4, 4, 5, 5) "0\nENDSEC\n" DXF("0\nARC\n8\nOFF\n" TRIANGLE
                                          "0\nPOLYLINE\n67\n1\n" VERTEX(8, 8) "0\nSEQEND\n")};
    for (int i = 0; i < COUNT_OF(SAMPLES); i++)
        assert_reads(SAMPLES[i], false, triangle, 3, NULL);
    assert_reads(DXF("0\nLWPOLYLINE\n" CORNERS), false, triangle, 3, "open polyline");
    assert_reads("0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n" DXF(TRIANGLE), false,
                 triangle, 3, "in millimetres");
    static const char *const REFUSALS[][2] = {
        {DXF("0\nSPLINE\n"), "line 6: SPLINE"},
        {DXF("0\nCIRCLE\n"), "circle(...)"},
        {DXF("0\nINSERT\n"), "explode"},
        {DXF(TRIANGLE "42\n0.5\n"), "a bulge"},
        {DXF(TRIANGLE XY(1, 1)), "announces 3"},
        {DXF(TRIANGLE "210\n1\n"), "flatten"},
        {DXF(LINE(0, 0, 2, 0) "31\n1\n"), "flatten"},
        {DXF(LINE(0, 0, 2, 0) LINE(2, 0, 2, 1)), "ends at (2, 1)"},
        {DXF(LINE(0, 0, 2, 0) LINE(0, 0, 2, 1) LINE(0, 0, 0, 1)), "meet at (0, 0)"},
        {DXF("0\nLINE\n10\n1,5\n"), "line 8: '1,5'"},
        {DXF(""), "no visible outline"},
        {"0\nSECTION\n2\nENTITIES\n" TRIANGLE, "cut short"}};
    assert_refuses(REFUSALS, COUNT_OF(REFUSALS));
    assert_survives_damage(SAMPLES, COUNT_OF(SAMPLES));
}

#define SVG(body) "<svg xmlns='http://www.w3.org/2000/svg'>" body "</svg>"

static void svg_shapes_are_read_upright(void **state) {
    (void)state;
    Parsed empty = parse(SVG(""), false);
    contours_release(&empty.contours);
    if (strstr(empty.error.message, "without Expat")) skip();
    const Complex box[] = {1 - 2 * I, 4 - 2 * I, 4 - 3 * I, 1 - 3 * I};
    static const char *const SAMPLES[] = {
        SVG("<polygon points='1,2 4,2 4,3 1,3'/>"),
        SVG("<polyline points='1 2,4 2,4 3,1 3,1 2'/>"),
        SVG("<rect x='1' y='2px' width='2.25pt' height='1' rx='0' ry='1'/>"),
        SVG("<path d='M1 2H4V3L1 3Z'/>"),
        SVG("<path d='m1,2 3e0.0v1'/><path d='M1 3 1 2'/><line x1='1' y1='3' x2='4' y2='3'/>"),
        SVG("<g transform='translate(1,2)'><rect transform='scale(3 .5)' width='1' "
            "height='2'/></g>"),
        SVG("<rect transform='translate(4 2) rotate(90)' width='1' height='3'/>"),
        SVG("<rect transform='rotate(180,2,2)' y='1' width='3' height='1'/>"),
        SVG("<path transform='matrix(0 1 -1 0 4 2)' d='m0 0h1v3h-1z'/>"),
        SVG("<polygon transform='skewX(45)' points='-1 2 2 2 1 3-2 3'/>"),
        SVG("<polygon transform='skewY(45)' points='1 1 4-2 4-1 1 2'/>"),
        "<?xml version='1.0' encoding='UTF-16'?><!-- <circle/> --><svg><defs><circle r='1'/></defs>"
        "<g style='fill:red; display : none'><use/></g><text>a</text><g "
        "visibility='hidden'><ellipse/>"
        "<rect visibility='visible' x='1' y='2' width='3' height='1'/></g></svg>"};
    for (int i = 0; i < COUNT_OF(SAMPLES); i++)
        assert_reads(SAMPLES[i], false, box, 4, "x from 1 to 4 and y from -3 to -2");
    Parsed two = parse(SVG("<path d='m9 9h1v1zm-8-7h3v1h-3z'/>"), false);
    assert_has_vertices("two subpaths", &two, 1, box, 4);
    contours_release(&two.contours);
    static const char *const REFUSALS[][2] = {
        {SVG("<path d='M0 0C1 1 2 2 3 0z'/>"), "Bezier curve (the command C)"},
        {SVG("<path d='M0 0a1 1 0 0 0 2 0z'/>"), "an arc"},
        {SVG("\n<circle r='1'/>"), "line 2: <circle>"},
        {SVG("<use/>"), "unlink"},
        {SVG("<svg/>"), "nested"},
        {SVG("<rect width='100%'/>"), "'100%'"},
        {SVG("<rect width='1' height='1' ry='.1'/>"), "rounded"},
        {SVG("<polygon points='0 0 1 0 1'/>"), "pair of numbers"},
        {SVG("<g transform='rotate(1,2)'/>"), "not a transform"},
        {SVG("<g style='transform:scale(2)'/>"), "CSS"},
        {"<svg><rect width=", "cut short"}};
    assert_refuses(REFUSALS, COUNT_OF(REFUSALS));
    assert_survives_damage(SAMPLES, COUNT_OF(SAMPLES));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(airfoils_are_found_among_other_matter),
                                       cmocka_unit_test(a_file_may_have_several_elements),
                                       cmocka_unit_test(a_row_of_counts_is_no_vertex),
                                       cmocka_unit_test(the_chord_runs_from_nose_to_tail),
                                       cmocka_unit_test(dxf_polylines_and_lines_are_read),
                                       cmocka_unit_test(svg_shapes_are_read_upright)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
