#include "scheme/resolution.h"

#include "scheme/sampling.h"

static const double REFERENCE_POPULATION = 1e6, DEFAULT_LATTICE_POINTS = 4000;

// Each limit is a scale of the flow times a number. The numbers come from convergence studies of
// the flows in docs/validation.md.
Needs needs_of(const Flow *flow, const Scales *scales) {
    const double diffused = sqrt(flow->nu * flow->t_end);
    Needs needs = {.blob = 0.35 * scales->length, .dt = INFINITY, .layer = INFINITY};
    needs.speed = scales->vorticity > 0 ? scales->vorticity * scales->length : 0;
    needs.dt = lesser(needs.dt, 0.085 / scales->vorticity);
    needs.dt = lesser(needs.dt, 0.02 / scales->frequency);
    needs.dt = lesser(needs.dt, 0.02 * square(scales->length) / flow->nu);

    // A layer that the wall drives holds all of a change in velocity, and must be resolved.
    if (scales->stream > 0 || scales->wall_theta > 0) {
        needs.layer = lesser(diffused, sqrt(flow->nu / scales->frequency));
        needs.dt = lesser(needs.dt, flow->t_end / 50);
        needs.blob =
            lesser(needs.blob, lesser(0.5 * diffused, 0.25 * sqrt(flow->nu / scales->frequency)));
    }
    if (flow_has_plate(flow) && scales->stream > 0) {
        const double passage = (flow->plate[1] - flow->plate[0]) / scales->stream;
        needs.layer = lesser(needs.layer, sqrt(flow->nu * passage));
        needs.blob = lesser(needs.blob, 0.25 * needs.layer);
        needs.dt = lesser(needs.dt, passage / 400);
    }
    // An eddy at the wall squeezes a layer as thick as diffusion gets in its turnover time.
    const double gap = -scales->support.high2, speed = needs.speed + scales->stream;
    if (needs.speed > 0 && gap < needs.speed * flow->t_end + 4 * diffused) {
        const double squeezed = sqrt(flow->nu * scales->length_along / speed);
        needs.layer = lesser(needs.layer, lesser(squeezed, diffused));
        needs.blob = lesser(needs.blob, 4.5 * squeezed);
        needs.blob =
            clamp(1.5 * diffused, needs.blob / 2, needs.blob); // a short run leaves it thinner
        needs.dt = lesser(needs.dt, 1.4 * squeezed / needs.speed);
        needs.dt = lesser(needs.dt, 0.085 * scales->length_along / speed);
    }
    if (isinf(needs.blob)) needs.blob = diffused; // nothing moves

    const double wall_length = flow_has_plate(flow) ? 2 * (flow->plate[1] - flow->plate[0])
                                                    : bounds_width(box_bounds(flow));
    needs.area = scales->area +
                 (scales->stream > 0 || scales->wall_theta > 0 ? 3 * needs.layer * wall_length : 0);
    return needs;
}

// To two digits, so that a choice is easy to read and to type again.
static double tidy(double value) {
    const double power = pow(10, 1 - floor(log10(value)));
    return power >= 1 ? round(value * power) / power : round(value * power) * round(1 / power);
}

void choose_resolution(const Flow *flow, const Needs *needs, Method *method) {
    double blob, dt = lesser(needs->dt, flow->t_end / 200);
    if (method->scheme == SCHEME_STRATIFIED) {
        // The noise falls about as N^(-3/4), the step's error as dt² and the blob's as δ⁴ or so.
        const double population = (double)method->particles;
        const double scarcity = REFERENCE_POPULATION / population;
        const double layer_depth =
            isinf(method->layer) ? 2 * flow->box.depth : method->layer * 2 / 3;
        const double area = needs->area + layer_depth * bounds_width(box_bounds(flow));
        blob = greater(needs->blob * pow(scarcity, 1. / 7), 10 * sqrt(area / population));
        dt *= pow(scarcity, 0.25);
    } else {
        // Blobs must overlap. Further copies fill the gaps between lattice points as they diffuse.
        const double *h = method->lattice_h;
        const double spacing = greater(greater(h[1], h[2]), method->lattice_n[0] > 0 ? h[0] : 0);
        blob = 2 * spacing;
        dt *= (method->integrator == INTEGRATOR_EULER ? 1 : 2);
        if (method->wall == WALL_PRINTED) dt = lesser(dt, square(h[2]) / (2 * flow->nu));
    }
    // The source of Theorem 6 changes sign within ε/6, which a step's diffusion must not outrun.
    if (method->layer > 0) dt = lesser(dt, square(method->layer / 6) / flow->nu);
    if (method->blob == 0) method->blob = tidy(blob);
    if (method->dt == 0) method->dt = tidy(lesser(dt, flow->t_end / 20));
}

void choose_lattice(const Flow *flow, Method *method) {
    double *h = method->lattice_h;
    int64_t *n = method->lattice_n;
    const Bounds box = box_bounds(flow);
    const double diffused = sqrt(flow->nu * flow->t_end), depth = bounds_height(box);
    if (h[0] == 0) {
        h[0] = h[1] = tidy(sqrt(bounds_width(box) * depth / DEFAULT_LATTICE_POINTS));
        h[2] = tidy(clamp(diffused / 4, h[0] / 8, h[0]));
    }
    if (n[0] > 0 || n[1] > 0 || n[2] > 0) return;
    const double reach = greater(-box.low1, box.high1), fine_depth = lesser(3 * diffused, depth);
    n[1] = (int64_t)lesser(ceil(reach / h[1]), 1e15);
    n[2] = (int64_t)lesser(ceil(fine_depth / h[2]), 1e15);
    if (fine_depth < depth)
        n[0] = (int64_t)lesser(ceil(greater(reach, depth - fine_depth) / h[0]), 1e15);
}
