#include "boundary/surfaces/sheet_placement.h"

#include "boundary/diffusion.h"

// Returns the curvature times 2√(ν dt), limited to where a first-order correction makes sense.
static double scaled_curvature(const Surfaces *surfaces, int64_t panel, double nu_dt) {
    return clamp(2 * sqrt(nu_dt) * surfaces->shape[panel].curvature, -1, 2);
}

double curved_sheet_factor(const Surfaces *surfaces, int64_t panel, double nu_dt) {
    return 1 + sqrt(PI) / 8 * scaled_curvature(surfaces, panel, nu_dt);
}

// Within a panel the particles' density follows the slope of the sheet's strength. Otherwise each
// step would smear the sheet along the surface. The normal turns with the surface too.
void place_sheet_on_panels(const Flow *flow, const Sheet *sheet, double nu_dt, Particles *particles,
                           Range range) {
    const Surfaces *surfaces = flow->surfaces;
    double depth_scale = 0, relative_slope = 0, turning_angle = 0;
    for (int64_t i = range.first, last = -1; i < range.first + range.count; i++) {
        const int64_t p = (int64_t)clamp(particles->x1[i], 0, (double)surfaces->panels.count - 1);
        const Segment *panel = &surfaces->panels.segment[p];
        if (p != last) {
            const double mean = sheet->mean[last = p];
            depth_scale =
                2 * sqrt(nu_dt * (1 + 5 * sqrt(PI) / 32 * scaled_curvature(surfaces, p, nu_dt))) *
                sheet->stretch[p];
            relative_slope =
                mean != 0
                    ? clamp(surfaces_slope(surfaces, sheet->mean, p) * panel->length / (2 * mean),
                            -1, 1)
                    : 0;
            turning_angle = surfaces->shape[p].curvature * panel->length;
        }
        const double uniform = particles->x1[i] - (double)p;
        const double along = uniform + relative_slope * uniform * (1 - uniform);
        // The fraction is rounded to 51 bits. The bits of stored runs depend on that.
        const double fraction = max((2 - particles->x2[i]) - 2, 1e-16);
        const double depth = max(depth_scale * sheet_depth(fraction), 1e-7 * panel->length);
        const Complex position =
            panel->start + along * (panel->end - panel->start) +
            depth * (segment_normal(panel) + turning_angle * (along - 0.5) * panel->tangent);
        particles->x1[i] = wrap(creal(position), flow->domain.period);
        particles->x2[i] = cimag(position);
    }
}
