#include "flow/checked_evaluation.h"

static double accept(const Field *field, double value, double x1, double x2, double t,
                     Error *error) {
    if (fabs(value) < 1e60) return fabs(value) < 1e-100 ? 0 : value;
    fail(error, BAD_INPUT,
         "%s is %s at x1 = %g, x2 = %g, t = %g; make it finite there, or leave that place out of "
         "-box",
         field->name ? field->name : "a field", isfinite(value) ? "too large" : "not finite", x1,
         field->mirror != 0 ? 0 - x2 : x2, t);
    return 0;
}

double field_checked(const Field *field, double x1, double x2, double t, Error *error) {
    return accept(field, field_at(field, x1, x2, t), x1, x2, t, error);
}

Complex vector_checked(const Field vector[2], Complex place, double t, Error *error) {
    return complex_of(field_checked(&vector[0], creal(place), cimag(place), t, error),
                      field_checked(&vector[1], creal(place), cimag(place), t, error));
}

double field_in_box(const Field *field, Bounds box, double x1, double x2, double t, Error *error) {
    double value = field_at(field, x1, x2, t);
    const bool is_inside = x1 > box.low1 && x1 < box.high1 && x2 > box.low2 && x2 < box.high2;
    // A 0/0 on the edge is treated as removable too, but a pole on the edge is refused.
    if (isnan(value) || (isinf(value) && is_inside)) {
        const double offset1 = 1e-6 * ((box.low1 + 2 * box.high1) / 3 - x1),
                     offset2 = 1e-6 * ((2 * box.low2 + 3 * box.high2) / 5 - x2);
        if (isfinite(offset1 + offset2)) value = field_at(field, x1 + offset1, x2 + offset2, t);
    }
    return accept(field, value, x1, x2, t, error);
}
