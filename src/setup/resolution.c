#include "setup/resolution.h"

#include "scheme/default_rules.h"
#include "setup/corner_sharpness.h"

static void limit_to(double *limit, double value) {
    *limit = min(*limit, value);
}

// A layer that the wall drives holds the whole change in velocity, so it must be resolved.
static void limit_by_driven_layer(const Flow *flow, const Scales *scales,
                                  ResolutionLimits *limits) {
    const double diffused = flow_diffusion_length(flow),
                 stokes = sqrt(flow->nu / scales->frequency);
    limits->layer = min(diffused, stokes);
    limit_to(&limits->dt, flow->t_end / DRIVEN_LAYER_STEPS);
    limit_to(&limits->widest_blob, WARN_BLOB_PER_DRIVEN_LAYER * limits->layer);
    limit_to(&limits->blob,
             min(BLOB_PER_DIFFUSION_LENGTH * diffused, BLOB_PER_STOKES_LAYER * stokes));
}

static void limit_by_plate(const Flow *flow, const Scales *scales, ResolutionLimits *limits) {
    const double passage = plate_length(&flow->domain) / scales->stream;
    limit_to(&limits->layer, sqrt(flow->nu * passage));
    limit_to(&limits->blob, BLOB_PER_PLATE_LAYER * limits->layer);
    limit_to(&limits->widest_blob, WARN_BLOB_PER_PLATE_LAYER * limits->layer);
    limit_to(&limits->dt, passage / STEPS_PER_PLATE_PASSAGE);
}

// A boundary whose speed varies over some length drives eddies of that size.
static void limit_by_sliding(const Flow *flow, const Scales *scales, ResolutionLimits *limits) {
    const double length = scales->sliding_length, layer = sqrt(flow->nu * length / scales->stream);
    limit_to(&limits->layer, layer);
    limit_to(&limits->blob, min(BLOB_PER_SLIDING_LAYER * layer, BLOB_PER_SLIDING_LENGTH * length));
    limit_to(&limits->widest_blob, WARN_BLOB_PER_SLIDING_LAYER * layer);
    limit_to(&limits->dt, min(SLIDING_CFL * layer / scales->stream,
                              STEP_PER_SLIDING_VISCOUS_TIME * square(length) / flow->nu));
}

// An eddy at a boundary induces a layer as thick as the diffusion length of its turnover time.
static void limit_by_wall_eddies(const Flow *flow, const Scales *scales, ResolutionLimits *limits) {
    const double diffused = flow_diffusion_length(flow), speed = limits->speed + scales->stream;
    // An outline has no single tangential direction, so the isotropic length is used beside one.
    const double along = flow->domain.solids
                             ? min(sqrt(2) * scales->length, flow->domain.solids->smallest)
                             : scales->length_along;
    const double layer = sqrt(flow->nu * along / speed);
    limit_to(&limits->layer, min(layer, diffused));
    limit_to(&limits->blob, BLOB_PER_EDDY_LAYER * layer);
    limits->blob =
        clamp(SHORT_RUN_BLOB * diffused, limits->blob / SHORT_RUN_MAX_REFINEMENT, limits->blob);
    if (isfinite(layer)) limit_to(&limits->widest_blob, WARN_BLOB_FACTOR * limits->blob);
    limit_to(&limits->eddy_dt, EDDY_LAYER_CFL * layer / limits->speed);
    limit_to(&limits->eddy_dt, TARGET_OMEGA_DT * along / speed);
}

// The least √(4π area)/perimeter, which is 1 for a circle and less for any other shape. The nose of
// a slender body has a thinner boundary layer than the body's size suggests.
static double bluntness(const Solids *solids) {
    double least = 1;
    for (int s = 0; s < solids->count; s++)
        least = min(least, sqrt(4 * PI * fabs(outline_area(&solids->outline[s]))) /
                               outline_length(&solids->outline[s]));
    return max(least, MIN_BLUNTNESS);
}

// Adds the boundary layers of the solids to the area, and chooses a population that fills both.
static void choose_population(const Solids *solids, ResolutionLimits *limits) {
    double perimeter = 0;
    for (int s = 0; s < solids->count; s++)
        perimeter += outline_length(&solids->outline[s]);
    limits->area += FILLED_LAYER_THICKNESSES * min(limits->layer, limits->blob) * perimeter;
    const double for_layers = PARTICLES_PER_BLOB_OF_OUTLINE * perimeter / limits->blob,
                 for_area = square(SPACINGS_PER_BLOB) * limits->area /
                            square(FILLING_BLOB_FACTOR * limits->blob);
    limits->population = two_digits(clamp(max(for_layers, min(for_area, MAX_FILLING_POPULATION)),
                                          DEFAULT_POPULATION, MAX_DEFAULT_POPULATION));
}

// The blob and a step's diffusion length must be small beside every surface and every gap. A body's
// layer is as thick as the diffusion length of the time in which the stream passes half of it, and
// the stream must take several steps to travel that thickness.
static void limit_by_surfaces(const Flow *flow, const Scales *scales, ResolutionLimits *limits) {
    const Solids *solids = flow->domain.solids;
    const double size = min(solids ? solids->smallest : INFINITY,
                            flow->domain.channel > 0 ? flow->domain.channel : INFINITY);
    limit_to(&limits->blob, size / BLOBS_PER_SIZE);
    limit_to(&limits->widest_blob, size / WARN_BLOBS_PER_SIZE);
    limit_to(&limits->dt, square(STEP_DIFFUSION_PER_SIZE * size) / flow->nu);
    if (!solids) return;
    const double layer = sqrt(flow->nu * size / (2 * scales->stream)), gap = solids->gap.distance;
    limit_to(&limits->layer, layer);
    limit_to(&limits->blob, BLOB_PER_BODY_LAYER * layer);
    limits->blob = clamp(gap / BLOBS_PER_GAP, limits->blob / GAP_MAX_REFINEMENT, limits->blob);
    limit_to(&limits->widest_blob, WARN_BLOB_PER_BODY_LAYER * layer);
    limit_to(&limits->dt, BODY_CFL * bluntness(solids) * layer / scales->stream);
    limit_to(&limits->dt, square(gap / STEP_DIFFUSIONS_PER_GAP) / flow->nu);
    const double reach = CORNER_REACH * sqrt(flow->nu * limits->dt),
                 right_angles = corner_sharpness(flow, reach) / (PI / 2);
    if (right_angles > 0) {
        limit_to(&limits->dt, CORNER_CFL / right_angles * layer / scales->stream);
        limit_to(&limits->dt, square(CORNER_DIFFUSION_PER_SIZE / right_angles * size) / flow->nu);
    }
    choose_population(solids, limits);
}

ResolutionLimits resolution_limits(const Flow *flow, const Scales *scales) {
    const Domain *domain = &flow->domain;
    const double diffused = flow_diffusion_length(flow);
    ResolutionLimits limits = {.blob = BLOB_PER_LENGTH * scales->length,
                               .dt = INFINITY,
                               .eddy_dt = TARGET_OMEGA_DT / scales->vorticity,
                               .stable_dt = STABLE_OMEGA_DT / scales->vorticity,
                               .layer = INFINITY,
                               .speed =
                                   scales->vorticity > 0 ? scales->vorticity * scales->length : 0,
                               .population = DEFAULT_POPULATION};
    limit_to(&limits.dt, STEP_PER_FORCING_TIME / scales->frequency);
    limit_to(&limits.dt, STEP_PER_VISCOUS_TIME * square(scales->length) / flow->nu);
    limits.widest_blob =
        max(WARN_BLOB_FACTOR * limits.blob, WARN_BLOB_PER_DIFFUSION_LENGTH * diffused);

    const bool is_driven = (scales->stream > 0 || scales->wall_theta > 0) &&
                           (domain_has_wall(domain) || domain->solids);
    if (is_driven) limit_by_driven_layer(flow, scales, &limits);
    if (domain_has_plate(domain) && scales->stream > 0) limit_by_plate(flow, scales, &limits);
    if (isfinite(scales->sliding_length)) limit_by_sliding(flow, scales, &limits);
    if (limits.speed > 0 &&
        domain_gap(domain, scales->support) < limits.speed * flow->t_end + EDDY_REACH * diffused)
        limit_by_wall_eddies(flow, scales, &limits);
    if (isinf(limits.blob)) limits.blob = diffused; // the fluid stays at rest

    const double wall_length =
        domain_has_plate(domain) ? 2 * plate_length(domain) : bounds_width(box_bounds(flow));
    limits.area = scales->area + (is_driven && domain_has_wall(domain)
                                      ? FILLED_LAYER_THICKNESSES * limits.layer * wall_length
                                      : 0);
    if (domain_has_surfaces(domain)) limit_by_surfaces(flow, scales, &limits);
    return limits;
}

double reference_step(const Flow *flow, const ResolutionLimits *limits) {
    return min(limits->dt, flow->t_end / REFERENCE_STEPS);
}

double two_digits(double value) {
    const double power = pow(10, 1 - floor(log10(value)));
    return power >= 1 ? round(value * power) / power : round(value * power) * round(1 / power);
}
