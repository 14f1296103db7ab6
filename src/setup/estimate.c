#include "setup/estimate.h"

#include "setup/sizing.h"

// Where the flow is likely to be worth seeing.
static Bounds view_of(const Flow *flow, const Method *method, const Scales *scales) {
    const double diffused = flow_diffusion_length(flow);
    Bounds view = box_bounds(flow);
    if (domain_has_plate(&flow->domain)) {
        const double length = plate_length(&flow->domain);
        view = bounds_join(view, (Bounds){flow->domain.plate[0] - length / 4,
                                          flow->domain.plate[1] + min(length, method->wake), 0, 0});
    } else if (vorticity_exists(&flow->omega0) || vorticity_exists(&flow->source)) {
        view.low2 = min(view.low2, min(scales->support.low2, 0) - 3 * diffused);
    }
    return domain_period_over(&flow->domain, view);
}

// Diffusion takes few particles further than 5√(νt).
static Bounds cloud_of(const Flow *flow, const Scales *scales) {
    const double spread = 5 * flow_diffusion_length(flow);
    const Bounds given = bounds_empty(scales->support)
                             ? (Bounds){flow->box.low1, flow->box.high1, 0, 0}
                             : scales->support;
    return bounds_clamp(bounds_widen(given, spread, spread),
                        bounds_widen(domain_bounds(&flow->domain), INFINITY, 0));
}

// The wall's sheet lies along all of a period or a plate, or else for several depths to each side.
static Bounds reach_of(const Flow *flow, const Method *method, Bounds cloud) {
    const Domain *domain = &flow->domain;
    const Bounds reach = domain_to_wall(domain, cloud);
    if (domain_has_plate(domain))
        return bounds_join(reach,
                           (Bounds){domain->plate[0], domain->plate[1] + method->wake, 0, 0});
    const bool has_tail = domain->period == 0 && method->wall == WALL_NOSLIP;
    return domain_period_over(domain,
                              bounds_widen(reach, has_tail ? 8 * bounds_height(reach) : 0, 0));
}

Estimate estimate_run(const Flow *flow, const Method *method, const Scales *scales) {
    const Sizing *sizing = sizing_of(method);
    const Bounds view = view_of(flow, method, scales), cloud = cloud_of(flow, scales);
    return (Estimate){
        .particles = sizing->population(flow, method),
        .cloud = cloud,
        .reach = reach_of(flow, method, cloud),
        .is_sharp = {scales->finest[0] < method->blob / 2, scales->finest[1] < method->blob / 2},
        .view = view,
        .view_spacing = min(method->blob / sizing->samples_per_blob,
                            max(bounds_width(view), bounds_height(view)) / 64)};
}
