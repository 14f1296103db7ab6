#include "setup/estimate.h"

#include "scheme/default_rules.h"
#include "setup/scheme_defaults.h"

// Extends `bounds` along the path of the stream, up to the distance `farthest`. A stream that a
// force drives may go either way.
static Bounds swept(const Flow *flow, const Scales *scales, Bounds bounds, double farthest) {
    enum { TIMES = 256 };
    const double driven = min(scales->stream * flow->t_end / 2, farthest);
    Bounds path = bounds_expand((Bounds){0}, flow->force_drives_stream[0] * driven,
                                flow->force_drives_stream[1] * driven);
    Complex place = 0;
    for (int i = TIMES; i-- > 0 && cabs(place) < farthest;) {
        place += (flow_given_stream(flow, flow->t_end * (i + 0.5) / TIMES) + flow->initial_stream) *
                 (flow->t_end / TIMES);
        const double fraction = min(farthest / max(cabs(place), 1e-300), 1);
        path = bounds_add(path, fraction * creal(place), fraction * cimag(place));
    }
    return (Bounds){bounds.low1 + path.low1, bounds.high1 + path.high1, bounds.low2 + path.low2,
                    bounds.high2 + path.high2};
}

static Bounds within_fluid(const Domain *domain, Bounds bounds) {
    return bounds_intersect(domain_period_over(domain, domain_to_wall(domain, bounds)),
                            domain_bounds(domain));
}

// The region that vorticity fills around bodies, or with no boundary. `spread` is the diffusion
// distance in units of √(νT).
static Bounds open_region(const Flow *flow, const Scales *scales, double spread, double farthest) {
    const Solids *solids = flow->domain.solids;
    const double diffused = spread * flow_diffusion_length(flow);
    Bounds region = bounds_union(flow->box, bounds_expand(scales->support, diffused, diffused));
    if (solids) {
        const double margin = min(diffused, spread * solids->largest / 2) + solids->largest / 2;
        region = bounds_union(region, bounds_expand(solids->bounding_box, margin, margin));
    }
    return within_fluid(&flow->domain, swept(flow, scales, region, farthest));
}

static Estimate estimate_with_surfaces(const Flow *flow, const Method *method,
                                       const Scales *scales) {
    const Domain *domain = &flow->domain;
    const double wake = method->wake > 0 ? method->wake : INFINITY;
    if (domain_is_confined(domain))
        return (Estimate){.cloud = domain_bounds(domain),
                          .reach = domain_bounds(domain),
                          .view = domain_bounds(domain)};
    return (Estimate){.cloud = open_region(flow, scales, 2, wake / 4),
                      .reach = open_region(flow, scales, 4, wake),
                      .view = open_region(flow, scales, 2, wake / 2)};
}

// The default extent of the output grid in a half plane.
static Bounds view_of(const Flow *flow, const Method *method, const Scales *scales) {
    const double diffused = flow_diffusion_length(flow);
    Bounds view = domain_to_wall(&flow->domain, box_bounds(flow));
    if (domain_has_plate(&flow->domain)) {
        const double length = plate_length(&flow->domain);
        view =
            bounds_union(view, (Bounds){flow->domain.plate[0] - length / 4,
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
    return bounds_clamp(bounds_expand(given, spread, spread),
                        bounds_expand(domain_bounds(&flow->domain), INFINITY, 0));
}

// The wall's vortex sheet covers a whole period or plate, or else several depths to each side of
// the given vorticity.
static Bounds reach_of(const Flow *flow, const Method *method, Bounds cloud) {
    const Domain *domain = &flow->domain;
    const Bounds reach = domain_to_wall(domain, cloud);
    if (domain_has_plate(domain))
        return bounds_union(reach,
                            (Bounds){domain->plate[0], domain->plate[1] + method->wake, 0, 0});
    const bool has_tail = domain->period == 0 && method->wall == WALL_NOSLIP;
    return domain_period_over(domain,
                              bounds_expand(reach, has_tail ? 8 * bounds_height(reach) : 0, 0));
}

Estimate estimate_run(const Flow *flow, const Method *method, const Scales *scales) {
    const SchemeDefaults *defaults = scheme_defaults(method);
    const Bounds cloud = cloud_of(flow, scales);
    Estimate estimate = domain_is_half_plane(&flow->domain)
                            ? (Estimate){.cloud = cloud,
                                         .reach = reach_of(flow, method, cloud),
                                         .view = view_of(flow, method, scales)}
                            : estimate_with_surfaces(flow, method, scales);
    estimate.particles = defaults->population(flow, method);
    for (int axis = 0; axis < 2; axis++)
        estimate.is_sharp[axis] = scales->finest[axis] < method->blob / 2;
    estimate.view_spacing = min(method->blob / defaults->samples_per_blob,
                                bounds_extent(estimate.view) / MIN_OUTPUT_INTERVALS);
    estimate.passage = flow->domain.shapes.body_count > 0
                           ? flow->domain.solids->smallest / scales->stream
                           : INFINITY;
    return estimate;
}
