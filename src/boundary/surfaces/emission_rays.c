#include "boundary/surfaces/emission_rays.h"

// In diffusion lengths √(ν dt): the distance over which a corner's effect falls by the factor e,
// the distance beyond which it is left out, and the length of ray that must be free.
static const double CORNER_DECAY = 0.7, CORNER_RANGE = 5, RAY_LENGTH = 8;

// At the tip of a thin plate the bisector is tangent to the sides, and a ray must stay clear of it.
static const double MAX_TILT = 1.4;

// A ray that meets a surface emits no further than this fraction of the way. Beyond the middle, a
// sheet would change the other surface's slip more than its own, and would grow from step to step.
static const double FREE_FRACTION = 1. / 3;

// Where the rays fill less than this, the sheet says too little about θ to be scaled up any more.
static const double MIN_AREA_FACTOR = 0.5;

// Sums half the turning angles of the corners on one side of a panel, weighted by their distances.
static double turn_by_corners(const EmissionRays *rays, int64_t panel, bool is_ahead) {
    const Segments *panels = &rays->surfaces->panels;
    double sum = 0, distance = 0;
    for (int64_t n = 0, p = panel; n < panels->count && distance < CORNER_RANGE; n++) {
        const int64_t beyond = is_ahead ? panels->segment[p].next : panels->segment[p].previous;
        const PanelShape *node = &rays->surfaces->shape[is_ahead ? beyond : p];
        if (node->has_corner) sum += node->turning_angle / 2 * exp(-distance / CORNER_DECAY);
        distance += panels->segment[p = beyond].length / rays->diffusion_length;
    }
    return sum;
}

// Returns the angle from the panel's normal towards its tangent.
static double tilt_at(const EmissionRays *rays, int64_t panel, double along) {
    const PanelRays *own = &rays->of_panel[panel];
    if (own->from_behind == 0 && own->from_ahead == 0) return 0;
    const double decay =
        rays->surfaces->panels.segment[panel].length / (CORNER_DECAY * rays->diffusion_length);
    return clamp(own->from_ahead * exp(-decay * (1 - along)) -
                     own->from_behind * exp(-decay * along),
                 -MAX_TILT, MAX_TILT);
}

// On a curve the normal turns within a panel too.
static Complex direction_at(const EmissionRays *rays, int64_t panel, double along) {
    const Segment *own = &rays->surfaces->panels.segment[panel];
    const double bend = rays->surfaces->shape[panel].curvature * own->length * (along - 0.5),
                 tilt = tilt_at(rays, panel, along);
    const Complex normal = segment_normal(own) + bend * own->tangent;
    return tilt == 0 ? normal : times(normal, complex_of(cos(tilt), sin(tilt)));
}

// Limits a depth smoothly, and hardly changes one that is under half the limit.
static double limited(double depth, double greatest) {
    return isinf(greatest) ? depth : depth / sqrt(sqrt(1 + square(square(depth / greatest))));
}

// The erfc profile has the area 2√(ν dt/π) for each unit of length, and ν dt for each radian.
static double area_factor(const EmissionRays *rays, int64_t panel) {
    const double scale = rays->diffusion_length,
                 length = rays->surfaces->panels.segment[panel].length;
    double factor =
        sqrt(PI) / 2 * scale / length * (tilt_at(rays, panel, 1) - tilt_at(rays, panel, 0));
    for (int g = 0; g < 2; g++)
        factor += cos(tilt_at(rays, panel, GAUSS_POINTS[g])) *
                  limited(scale, rays->of_panel[panel].greatest_depth[g]) / (2 * scale);
    return max(factor, MIN_AREA_FACTOR);
}

static void lay_rays(EmissionRays *rays, int64_t panel) {
    const Segments *panels = &rays->surfaces->panels;
    PanelRays *own = &rays->of_panel[panel];
    own->from_behind = turn_by_corners(rays, panel, false);
    own->from_ahead = turn_by_corners(rays, panel, true);
    for (int g = 0; g < 2; g++) {
        const Complex ray = direction_at(rays, panel, GAUSS_POINTS[g]);
        own->greatest_depth[g] =
            FREE_FRACTION * segments_cast_ray(panels, gauss_point(&panels->segment[panel], g),
                                              ray / cabs(ray), RAY_LENGTH * rays->diffusion_length);
    }
    own->area_factor = area_factor(rays, panel);
}

// Steps that are meant to be equal differ in their last bits, so the length is rounded to a power
// of 2^(1/8).
void emission_rays_update(EmissionRays *rays, double nu_dt) {
    const double length = exp2(round(4 * log2(nu_dt)) / 8);
    if (length == rays->diffusion_length) return;
    rays->diffusion_length = length;
    for (int64_t p = 0; p < rays->surfaces->panels.count; p++)
        lay_rays(rays, p);
}

Complex emission_offset(const EmissionRays *rays, int64_t panel, double along, double depth) {
    return limited(depth, rays->of_panel[panel].greatest_depth[along > 0.5]) *
           direction_at(rays, panel, along);
}
