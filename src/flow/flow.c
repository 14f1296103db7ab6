#include "flow/flow.h"

Bounds box_bounds(const Flow *flow) {
    const double period = flow->domain.period;
    Bounds box = flow->box;
    if (period > 0 && bounds_width(box) > period) {
        box.low1 = clamp(-period / 2, box.low1, box.high1 - period);
        box.high1 = box.low1 + period;
    }
    return box;
}

static double value_far_below(const Flow *flow, const Field *field, double t) {
    const Bounds box = flow->box;
    const double size = bounds_width(box) + bounds_height(box);
    const double first = field_at(field, box.low1, box.low2 - 1e5 * size, t);
    const double second = field_at(field, box.high1, box.low2 - 3.7e5 * size, t);
    return fabs(first - second) <= 1e-3 * fabs(second) && fabs(second) < 1e60 ? second : 0;
}

double flow_uniform_part(const Flow *flow, const VorticityField *field, double t, Error *error) {
    const double period = flow->domain.period;
    if (!field->vector[0].at) return 0;
    if (period == 0) return value_far_below(flow, &field->vector[0], t);
    // A field that is summed over several periods has its mean summed too.
    const Bounds counted = field->counted;
    const double half = max(bounds_width(counted), period) / 2,
                 middle = (counted.low1 + counted.high1) / 2;
    const double periods = 2 * half / period, far = field->periodic_shift;
    const double mean =
        vorticity_mean_flow(field, (Span){middle - half, middle + half}, counted.low2, t, error);
    if (far == 0) return periods * mean;
    return periods *
               (mean - vorticity_mean_flow(field, (Span){far + middle - half, far + middle + half},
                                           counted.low2, t, error)) +
           vorticity_mean_flow(field, (Span){far, far + period}, counted.low2, t, error);
}
