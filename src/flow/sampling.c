#include "flow/sampling.h"

Bounds box_bounds(const Flow *flow) {
    Bounds box = flow->box;
    if (flow->domain.period > 0 && bounds_width(box) > flow->domain.period) {
        box.low1 = clamp(-flow->domain.period / 2, box.low1, box.high1 - flow->domain.period);
        box.high1 = box.low1 + flow->domain.period;
    }
    return box;
}

double field_checked(const Field *field, double x1, double x2, double t, Error *error) {
    const double value = field_at(field, x1, x2, t);
    if (fabs(value) < 1e60) return value;
    fail(error, BAD_INPUT,
         "%s is %s at x1 = %g, x2 = %g, t = %g; make it finite there, or leave that place out of "
         "-box",
         field->name ? field->name : "a field", isfinite(value) ? "too large" : "not finite", x1,
         x2, t);
    return 0;
}

double field_in_box(const Flow *flow, const Field *field, double x1, double x2, double t,
                    Error *error) {
    const Bounds box = box_bounds(flow);
    const double middle = (box.low1 + box.high1) / 2;
    const double rounding = 1e-12 * (bounds_width(box) + bounds_height(box));
    if (x1 < box.low1 || x1 > box.high1) x1 = middle + wrap(x1 - middle, flow->domain.period);
    if (!bounds_hold(bounds_widen(box, rounding, rounding), x1, x2)) return 0;
    return field_checked(field, x1, x2, t, error);
}
