#include "setup/resolution.h"

#include "scheme/default_rules.h"
#include "scheme/integrators.h"

static const double MIN_PARTICLES = 1e5, MAX_PARTICLES = 2e6;

// A slender body's nose has a thinner layer than its size tells. √(4π area)/perimeter is 1 for a
// circle, and less for any other shape.
static double bluntness(const Solids *solids) {
    double least = 1;
    for (int s = 0; s < solids->count; s++)
        least = min(least, sqrt(4 * PI * fabs(outline_area(&solids->outline[s]))) /
                               outline_length(&solids->outline[s]));
    return max(least, 2. / 3);
}

// A surface must be small beside neither the blob nor a step's diffusion. On a body the stream
// leaves a layer as thick as diffusion gets while it passes half the body, and must take several
// steps to cross that distance. A gap makes the blob finer, but by four at the most.
static void limit_by_surfaces(const Flow *flow, const Scales *scales, ResolutionLimits *limits) {
    const Solids *solids = flow->domain.solids;
    const double size = min(solids ? solids->smallest : INFINITY,
                            flow->domain.channel > 0 ? flow->domain.channel : INFINITY);
    limits->blob = min(limits->blob, size / 16);
    limits->widest_blob = min(limits->widest_blob, size / 3);
    limits->dt = min(limits->dt, square(0.019 * size) / flow->nu);
    if (!solids) return;
    const double layer = sqrt(flow->nu * size / (2 * scales->stream)), gap = solids->gap.distance;
    limits->layer = min(limits->layer, layer);
    limits->blob = min(limits->blob, 0.72 * layer);
    limits->blob = clamp(gap / 4, limits->blob / 4, limits->blob);
    limits->widest_blob = min(limits->widest_blob, 2.5 * layer);
    limits->dt = min(limits->dt, 0.27 * bluntness(solids) * layer / scales->stream);
    limits->dt = min(limits->dt, square(gap / 12) / flow->nu);
    double perimeter = 0;
    for (int s = 0; s < solids->count; s++)
        perimeter += outline_length(&solids->outline[s]);
    limits->area += 3 * min(limits->layer, limits->blob) * perimeter;
    // Enough for the layers, and to keep the blob ten particles wide where the flow is filled
    // already.
    const double needed = max(720 * perimeter / limits->blob,
                              min(100 * limits->area / square(1.5 * limits->blob), 1e6));
    limits->population = two_digits(clamp(needed, MIN_PARTICLES, MAX_PARTICLES));
}

// Each limit is a scale of the flow times a number. The numbers come from convergence studies of
// the flows in docs/validation.md.
ResolutionLimits resolution_limits(const Flow *flow, const Scales *scales) {
    const double diffused = flow_diffusion_length(flow);
    ResolutionLimits limits = {.blob = 0.35 * scales->length,
                               .dt = INFINITY,
                               .layer = INFINITY,
                               .population = MIN_PARTICLES};
    limits.speed = scales->vorticity > 0 ? scales->vorticity * scales->length : 0;
    limits.eddy_dt = TARGET_OMEGA_DT / scales->vorticity;
    limits.stable_dt = STABLE_OMEGA_DT / scales->vorticity;
    limits.dt = min(limits.dt, 0.02 / scales->frequency);
    limits.dt = min(limits.dt, 0.02 * square(scales->length) / flow->nu);

    // Diffusion soon makes any feature wider than a blob that is small beside √(νT).
    limits.widest_blob = max(3 * limits.blob, 1.5 * diffused);

    // A layer that the wall drives holds all of a change in velocity, and must be resolved.
    const bool is_driven = (scales->stream > 0 || scales->wall_theta > 0) &&
                           (domain_has_wall(&flow->domain) || flow->domain.solids);
    if (is_driven) {
        limits.layer = min(diffused, sqrt(flow->nu / scales->frequency));
        limits.dt = min(limits.dt, flow->t_end / 50);
        limits.widest_blob = min(limits.widest_blob, 1.5 * limits.layer);
        limits.blob =
            min(limits.blob, min(0.5 * diffused, 0.25 * sqrt(flow->nu / scales->frequency)));
    }
    if (domain_has_plate(&flow->domain) && scales->stream > 0) {
        const double passage = plate_length(&flow->domain) / scales->stream;
        limits.layer = min(limits.layer, sqrt(flow->nu * passage));
        limits.blob = min(limits.blob, 0.25 * limits.layer);
        limits.widest_blob = min(limits.widest_blob, 0.75 * limits.layer);
        limits.dt = min(limits.dt, passage / 400);
    }
    // A boundary whose speed varies along it drives eddies of that size.
    if (isfinite(scales->sliding)) {
        const double layer = sqrt(flow->nu * scales->sliding / scales->stream);
        limits.layer = min(limits.layer, layer);
        limits.blob = min(limits.blob, min(0.72 * layer, 0.2 * scales->sliding));
        limits.widest_blob = min(limits.widest_blob, 2.5 * layer);
        limits.dt = min(limits.dt, min(0.2 * layer / scales->stream,
                                       0.01 * square(scales->sliding) / flow->nu));
    }
    // An eddy at the wall squeezes a layer as thick as diffusion gets in its turnover time.
    const double gap = domain_gap(&flow->domain, scales->support),
                 speed = limits.speed + scales->stream;
    if (limits.speed > 0 && gap < limits.speed * flow->t_end + 4 * diffused) {
        // An outline faces every way, so that no direction is along it.
        const double along = flow->domain.solids
                                 ? min(sqrt(2) * scales->length, flow->domain.solids->smallest)
                                 : scales->length_along;
        const double squeezed = sqrt(flow->nu * along / speed);
        limits.layer = min(limits.layer, min(squeezed, diffused));
        limits.blob = min(limits.blob, 4.5 * squeezed);
        limits.blob =
            clamp(1.5 * diffused, limits.blob / 2, limits.blob); // a short run leaves it thinner
        if (isfinite(squeezed)) limits.widest_blob = min(limits.widest_blob, 3 * limits.blob);
        limits.eddy_dt = min(limits.eddy_dt, 1.4 * squeezed / limits.speed);
        limits.eddy_dt = min(limits.eddy_dt, TARGET_OMEGA_DT * along / speed);
    }
    if (isinf(limits.blob)) limits.blob = diffused; // nothing moves

    const double wall_length = domain_has_plate(&flow->domain) ? 2 * plate_length(&flow->domain)
                                                               : bounds_width(box_bounds(flow));
    limits.area =
        scales->area +
        (is_driven && domain_has_wall(&flow->domain) ? 3 * limits.layer * wall_length : 0);
    if (domain_has_surfaces(&flow->domain)) limit_by_surfaces(flow, scales, &limits);
    return limits;
}

double two_digits(double value) {
    const double power = pow(10, 1 - floor(log10(value)));
    return power >= 1 ? round(value * power) / power : round(value * power) * round(1 / power);
}
