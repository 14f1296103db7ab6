#include "geometry/shapes.h"

#include "geometry/segments.h"

enum { CURVE_POINTS = 2048 };

Status shape_ellipse(double a, double b, Outline *outline, Error *error) {
    TRY(outline_allocate(outline, CURVE_POINTS, error));
    for (int i = 0; i < CURVE_POINTS; i++) {
        const double angle = 2 * PI * i / CURVE_POINTS;
        outline->point[i] = complex_of(a * cos(angle), b * sin(angle));
    }
    return OK;
}

// The point of the upper (side 1) or lower (side -1) surface that belongs to x on the chord.
static Complex naca_point(int digits, double x, double side) {
    const double camber = floor(digits / 1000.) / 100, crest = floor(digits % 1000 / 100.) / 10;
    const double half_thickness =
        0.05 * (digits % 100) *
        (0.2969 * sqrt(x) + x * (-0.1260 + x * (-0.3516 + x * (0.2843 - x * 0.1036))));
    const double bend = camber > 0 ? camber / square(x < crest ? crest : 1 - crest) : 0;
    const Complex along = complex_of(1, 2 * bend * (crest - x));
    return complex_of(x, camber - bend * square(x - crest)) +
           side * half_thickness * left_of(along) / cabs(along);
}

Status shape_naca(int digits, Outline *outline, Error *error) {
    TRY(outline_allocate(outline, CURVE_POINTS, error));
    for (int i = 0; i < CURVE_POINTS; i++) {
        const double x = (1 + cos(2 * PI * i / CURVE_POINTS)) / 2;
        outline->point[i] = naca_point(digits, x, 2 * i < CURVE_POINTS ? 1 : -1);
    }
    return OK;
}

static Complex point_at(const Outline *points, int64_t i) {
    return points->point[cyclic(i, points->count)];
}

// A coarsely sampled round nose may turn through a right angle at one point, so near the nose only
// a sharper turn is a corner.
static bool is_corner(const Outline *points, int64_t i) {
    const Complex here = point_at(points, i);
    const double turning_angle =
        angle_between(here - point_at(points, i - 1), point_at(points, i + 1) - here);
    return fabs(turning_angle) > (creal(here) < 0.1 ? 1.9 : 0.5);
}

// The derivative at point `i` of the piece towards point `other`, for a centripetal Catmull-Rom
// spline. That parametrisation, by the square root of distance, cannot form loops.
static Complex derivative_at(const Outline *points, int64_t i, int64_t other) {
    const Complex ahead = point_at(points, other) - point_at(points, i);
    if (is_corner(points, i)) return ahead;
    const Complex behind = point_at(points, i) - point_at(points, 2 * i - other);
    const double a = sqrt(cabs(ahead)), b = sqrt(cabs(behind));
    return (ahead * b + behind * (a * a / b)) / (a + b);
}

static Status smooth(const Outline *points, int64_t parts, Outline *outline, Error *error) {
    TRY(outline_allocate(outline, points->count * parts, error));
    for (int64_t i = 0; i < points->count; i++) {
        const Complex start = point_at(points, i), chord = point_at(points, i + 1) - start;
        const Complex first = derivative_at(points, i, i + 1) - chord,
                      last = -derivative_at(points, i + 1, i) - chord;
        for (int64_t part = 0; part < parts; part++) {
            const double s = (double)part / (double)parts;
            outline->point[i * parts + part] =
                start + s * (chord + (1 - s) * ((1 - s) * first - s * last));
        }
    }
    return OK;
}

static bool crosses_itself(const Outline *outline, Error *error) {
    Segments segments = {0};
    const bool crosses = segments_add_loop(&segments, outline, 0, error) == OK &&
                         segments_index(&segments, error) == OK &&
                         segments_find_crossing(&segments, &(ClosestApproach){0});
    segments_release(&segments);
    return crosses;
}

static void normalise(Outline *points) {
    const Bounds bounds = outline_bounds(points);
    double nose = 0, tips = 0;
    for (int64_t i = 0; i < points->count; i++)
        if (creal(points->point[i]) == bounds.low1) nose += cimag(points->point[i]), tips++;
    const double scale = 1 / bounds_width(bounds);
    outline_place(points, scale, -scale * complex_of(bounds.low1, nose / tips));
}

Status shape_airfoil(const Outline *points, Outline *outline, Error *error) {
    Outline unit;
    TRY(smooth(points, 1, &unit, error));
    normalise(&unit);
    // Near a very thin trailing edge the splines may cross where the polygon does not. The polygon
    // is then kept.
    if (smooth(&unit, CURVE_POINTS / unit.count + 1, outline, error) == OK &&
        crosses_itself(outline, error)) {
        outline_release(outline);
        *outline = unit;
        return error->status;
    }
    outline_release(&unit);
    return error->status;
}
