#include "boundary/depth_dipoles.h"

#include "boundary/diffusion.h"

// Variations of θ on scales below the sheet's depth hardly show in the slip, so they must not be
// fed back. θ is smoothed over this many mean depths.
static const double SMOOTHING_DEPTHS = 5;

// The fraction of a corner's peak in θ that is kept, on panels whose rays turn by at least this
// angle.
static const double KEPT_PEAK = 0.7, FULL_FAN_ANGLE = 0.125;

static double mean_depth(double nu_dt) {
    return nu_dt / sheet_per_theta(nu_dt);
}

// Sets the two vortices of one dipole. `offset` leads from the boundary to the sheet's mean depth,
// and `amount` is θ times the length of boundary that the dipole represents.
static void set_dipole(Particles *dipoles, int64_t dipole, Complex position, Complex offset,
                       double amount, double nu_dt) {
    for (int is_deep = 0; is_deep < 2; is_deep++) {
        const Complex at = position + (is_deep + 1e-5) * offset;
        particles_set(dipoles, 2 * dipole + is_deep, creal(at), cimag(at),
                      (is_deep ? amount : -amount) * sheet_per_theta(nu_dt));
    }
}

// θ has a real peak at a convex corner, which smoothing would remove. Most of it is kept where the
// rays fan out. Keeping all of it would be unstable at a cusp.
static double expected_theta(const EmissionRays *rays, const double *theta, int64_t panel,
                             double nu_dt) {
    const double smoothed =
        surfaces_smooth(rays->surfaces, theta, panel, SMOOTHING_DEPTHS * mean_depth(nu_dt));
    const double fan = rays->of_panel[panel].from_behind + rays->of_panel[panel].from_ahead;
    return smoothed + KEPT_PEAK * clamp(fan / FULL_FAN_ANGLE, 0, 1) * (theta[panel] - smoothed);
}

Status depth_dipoles_on_surfaces(const EmissionRays *rays, const double *theta, Range local,
                                 double nu_dt, Particles *dipoles, Error *error) {
    TRY(particles_resize(dipoles, 4 * local.count, error));
    for (int64_t i = 0, p = local.first; i < local.count; i++, p++) {
        const Segment *panel = &rays->surfaces->panels.segment[p];
        const double amount = expected_theta(rays, theta, p, nu_dt) *
                              rays->of_panel[p].area_factor * panel->length / 2;
        for (int g = 0; g < 2; g++)
            set_dipole(dipoles, 2 * i + g,
                       gauss_point(panel, g) + 1e-7 * panel->length * segment_normal(panel),
                       emission_offset(rays, p, GAUSS_POINTS[g], mean_depth(nu_dt)), amount, nu_dt);
    }
    return OK;
}

Status depth_dipoles_on_wall(const WallState *wall, bool is_periodic, Range local, double nu_dt,
                             Particles *dipoles, Error *error) {
    const Panels panels = wall->panels;
    const double radius = min(SMOOTHING_DEPTHS * mean_depth(nu_dt) / panels.width, 64);
    TRY(particles_resize(dipoles, 2 * local.count, error));
    for (int64_t i = 0, p = local.first; i < local.count; i++, p++) {
        double sum = 0, weights = 0;
        for (int64_t other = p - (int64_t)radius; other <= p + (int64_t)radius; other++) {
            const double weight = 1 - (double)llabs(other - p) / radius;
            if (is_periodic || (other >= 0 && other < panels.count))
                sum += weight * wall->theta[cyclic(other, panels.count)], weights += weight;
        }
        set_dipole(dipoles, i, panel_centre(panels, p), -I * mean_depth(nu_dt),
                   sum / weights * panels.width, nu_dt);
    }
    return OK;
}
