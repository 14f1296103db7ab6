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

// The mean of a component over a period at height x2, summed over the periodic images as the field
// is.
static double mean_over_period(const VorticityField *field, int axis, double x2, double t,
                               Error *error) {
    const Bounds counted = field->counted;
    const double period = field->period, half = max(bounds_width(counted), period) / 2,
                 middle = (counted.low1 + counted.high1) / 2;
    const double periods = 2 * half / period, far = field->periodic_shift;
    const Field *component = &field->vector[axis];
    const double mean = field_mean(component, (Span){middle - half, middle + half}, x2, t, error);
    if (far == 0) return periods * mean;
    return periods * (mean - field_mean(component, (Span){far + middle - half, far + middle + half},
                                        x2, t, error)) +
           field_mean(component, (Span){far, far + period}, x2, t, error);
}

double flow_uniform_part(const Flow *flow, const VorticityField *field, int axis, double t,
                         Error *error) {
    if (!field->vector[axis].at) return 0;
    if (field->knows_uniform_part)
        return axis == 0 ? creal(field->uniform_part) : cimag(field->uniform_part);
    if (flow->domain.period == 0) return value_far_below(flow, &field->vector[axis], t);
    const double below = mean_over_period(field, axis, field->counted.low2, t, error);
    if (domain_has_wall(&flow->domain)) return below;
    return (below + mean_over_period(field, axis, field->counted.high2, t, error)) / 2;
}

void flow_mirror_fields(Flow *flow) {
    Field *const even[] = {&flow->omega0.vector[0], &flow->source.vector[0],
                           &flow->wall_velocity[0]};
    Field *const odd[] = {&flow->omega0.density,   &flow->omega0.vector[1], &flow->source.density,
                          &flow->source.vector[1], &flow->wall_velocity[1], &flow->theta};
    if (domain_side(&flow->domain) > 0) return;
    for (int f = 0; f < COUNT_OF(even); f++)
        even[f]->mirror = 1;
    for (int f = 0; f < COUNT_OF(odd); f++)
        odd[f]->mirror = -1;
}

void flow_set_geometry(Flow *flow, const Solids *solids, const Surfaces *surfaces) {
    flow->domain.solids = solids;
    flow->surfaces = surfaces;
    if (flow->omega0.solids) flow->omega0.solids = solids;
    if (flow->source.solids) flow->source.solids = solids;
}
