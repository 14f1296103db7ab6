#include "geometry/outline.h"

Status outline_allocate(Outline *outline, int64_t count, Error *error) {
    Complex *points = allocate(error, count, sizeof *points);
    *outline = (Outline){points ? count : 0, points};
    return error->status;
}

void outline_release(Outline *outline) {
    free(outline->point);
    *outline = (Outline){0};
}

Bounds outline_bounds(const Outline *outline) {
    Bounds bounds = NO_BOUNDS;
    for (int64_t i = 0; i < outline->count; i++)
        bounds = bounds_add(bounds, creal(outline->point[i]), cimag(outline->point[i]));
    return bounds;
}

double outline_length(const Outline *outline) {
    double length = 0;
    for (int64_t i = 0; i < outline->count; i++)
        length += cabs(outline->point[(i + 1) % outline->count] - outline->point[i]);
    return length;
}

double outline_diameter(const Outline *outline) {
    enum { DIRECTIONS = 36 };
    double diameter = 0;
    for (int d = 0; d < DIRECTIONS; d++) {
        const Complex direction = cexp(complex_of(0, PI * d / DIRECTIONS));
        double low = INFINITY, high = -INFINITY;
        for (int64_t i = 0; i < outline->count; i++) {
            low = min(low, dot(direction, outline->point[i]));
            high = max(high, dot(direction, outline->point[i]));
        }
        diameter = max(diameter, high - low);
    }
    return diameter;
}

double outline_area(const Outline *outline) {
    double twice = 0;
    for (int64_t i = 2; i < outline->count; i++)
        twice +=
            cross(outline->point[i - 1] - outline->point[0], outline->point[i] - outline->point[0]);
    return twice / 2;
}

void outline_drop_repeats(Outline *outline) {
    const double least = 1e-9 * bounds_extent(outline_bounds(outline));
    int64_t kept = min(outline->count, 1);
    for (int64_t i = 1; i < outline->count; i++)
        if (cabs(outline->point[i] - outline->point[kept - 1]) > least)
            outline->point[kept++] = outline->point[i];
    while (kept > 1 && cabs(outline->point[kept - 1] - outline->point[0]) <= least)
        kept--;
    outline->count = kept;
}

void outline_reverse(Outline *outline) {
    for (int64_t low = 1, high = outline->count - 1; low < high; low++, high--) {
        const Complex held = outline->point[low];
        outline->point[low] = outline->point[high];
        outline->point[high] = held;
    }
}

void outline_place(Outline *outline, Complex factor, Complex origin) {
    for (int64_t i = 0; i < outline->count; i++)
        outline->point[i] = origin + times(factor, outline->point[i]);
}
