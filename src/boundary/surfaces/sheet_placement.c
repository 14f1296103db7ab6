#include "boundary/surfaces/sheet_placement.h"

#include "boundary/diffusion.h"

// Returns the curvature times 2√(ν dt), limited to where a first-order correction makes sense.
static double scaled_curvature(const Surfaces *surfaces, int64_t panel, double nu_dt) {
    return clamp(2 * sqrt(nu_dt) * surfaces->shape[panel].curvature, -1, 2);
}

double curved_sheet_factor(const EmissionRays *rays, int64_t panel, double nu_dt) {
    return (1 + sqrt(PI) / 8 * scaled_curvature(rays->surfaces, panel, nu_dt)) *
           rays->of_panel[panel].area_factor;
}

// Within a panel the particles' density follows the slope of the sheet's strength. Otherwise each
// step would smear the sheet along the surface.
PanelSheet panel_sheet_of(const Surfaces *surfaces, const Sheet *sheet, int64_t panel,
                          double nu_dt) {
    const double mean = sheet->mean[panel], change = surfaces_slope(surfaces, sheet->mean, panel) *
                                                     surfaces->panels.segment[panel].length / 2;
    const double widening = 1 + 5 * sqrt(PI) / 32 * scaled_curvature(surfaces, panel, nu_dt);
    return (PanelSheet){panel, 2 * sqrt(nu_dt * widening) * sheet->stretch[panel],
                        mean != 0 ? clamp(change / mean, -1, 1) : 0};
}

Complex sheet_point(const EmissionRays *rays, PanelSheet shape, double before, double depth) {
    const Segment *panel = &rays->surfaces->panels.segment[shape.panel];
    const double along = before + shape.relative_slope * before * (1 - before);
    return panel->start + along * (panel->end - panel->start) +
           emission_offset(rays, shape.panel, along,
                           max(shape.depth_scale * depth, 1e-7 * panel->length));
}

// A particle has diffused for about half of the step in which it was emitted, but has not drifted.
// That matters where the flow turns around a corner. There the particle gets the surface's velocity
// as its last one, so that the integrator's extrapolation adds the missing half step.
void place_sheet_on_panels(const EmissionRays *rays, const Sheet *sheet, const double *speeds,
                           double nu_dt, Particles *particles, Range range) {
    const Segments *panels = &rays->surfaces->panels;
    PanelSheet shape = {.panel = -1};
    for (int64_t i = range.first; i < range.first + range.count; i++) {
        const int64_t p = (int64_t)clamp(particles->x1[i], 0, (double)panels->count - 1);
        if (p != shape.panel) shape = panel_sheet_of(rays->surfaces, sheet, p, nu_dt);
        const Complex position = sheet_point(rays, shape, particles->x1[i] - (double)p,
                                             sheet_depth(max(-particles->x2[i], 1e-16)));
        particles->x1[i] = wrap(creal(position), panels->period);
        particles->x2[i] = cimag(position);
        if (!particles->last_u || !rays->surfaces->shape[p].is_near_corner) continue;
        particles->last_u[2 * i] = (float)(speeds[p] * creal(panels->segment[p].tangent));
        particles->last_u[2 * i + 1] = (float)(speeds[p] * cimag(panels->segment[p].tangent));
    }
}
