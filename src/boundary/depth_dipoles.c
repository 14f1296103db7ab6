#include "boundary/depth_dipoles.h"

#include "boundary/diffusion.h"

// Variations of θ on scales below the sheet's depth hardly show in the slip, so they must not be
// fed back. θ is smoothed over this many mean depths.
static const double SMOOTHING_DEPTHS = 5;

static double mean_depth(double nu_dt) {
    return nu_dt / sheet_per_theta(nu_dt);
}

// Sets the two vortices of one dipole. `outward` is the normal into the fluid, and `amount` is θ
// times the length of boundary that the dipole represents.
static void set_dipole(Particles *dipoles, int64_t dipole, Complex position, Complex outward,
                       double amount, double nu_dt) {
    for (int is_deep = 0; is_deep < 2; is_deep++) {
        const Complex at = position + (is_deep + 1e-5) * mean_depth(nu_dt) * outward;
        particles_set(dipoles, 2 * dipole + is_deep, creal(at), cimag(at),
                      (is_deep ? amount : -amount) * sheet_per_theta(nu_dt));
    }
}

Status depth_dipoles_on_surfaces(const Surfaces *surfaces, const double *theta, Range local,
                                 double nu_dt, Particles *dipoles, Error *error) {
    TRY(particles_resize(dipoles, 4 * local.count, error));
    for (int64_t i = 0; i < local.count; i++) {
        const Segment *panel = &surfaces->panels.segment[local.first + i];
        const double smoothed =
            surfaces_smooth(surfaces, theta, local.first + i, SMOOTHING_DEPTHS * mean_depth(nu_dt))
                .mean;
        for (int g = 0; g < 2; g++)
            set_dipole(dipoles, 2 * i + g,
                       gauss_point(panel, g) + 1e-7 * panel->length * segment_normal(panel),
                       segment_normal(panel), smoothed * panel->length / 2, nu_dt);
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
        set_dipole(dipoles, i, panel_centre(panels, p), -I, sum / weights * panels.width, nu_dt);
    }
    return OK;
}
