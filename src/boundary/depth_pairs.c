#include "boundary/depth_pairs.h"

#include "boundary/diffusion.h"

// Ripples that are shorter than the depth hardly show in the slip, so they must not be fed back. θ
// is smoothed over so many depths.
static const double SMOOTHING = 5;

static double mean_depth(double nu_dt) {
    return nu_dt / sheet_per_theta(nu_dt);
}

// `outward` is the normal into the fluid, and `amount` is θ times the length that the pair stands
// for.
static void set_pair(Particles *pairs, int64_t pair, Complex place, Complex outward, double amount,
                     double nu_dt) {
    for (int deep = 0; deep < 2; deep++) {
        const Complex at = place + (deep + 1e-5) * mean_depth(nu_dt) * outward;
        particles_set(pairs, 2 * pair + deep, creal(at), cimag(at),
                      (deep ? amount : -amount) * sheet_per_theta(nu_dt));
    }
}

Status depth_pairs_on_surfaces(const Surfaces *surfaces, const double *theta, Range mine,
                               double nu_dt, Particles *pairs, Error *error) {
    TRY(particles_resize(pairs, 4 * mine.count, error));
    for (int64_t i = 0; i < mine.count; i++) {
        const Segment *panel = &surfaces->panels.segment[mine.first + i];
        const double smoothed =
            surfaces_smooth(surfaces, theta, mine.first + i, SMOOTHING * mean_depth(nu_dt)).mean;
        for (int g = 0; g < 2; g++)
            set_pair(pairs, 2 * i + g,
                     gauss_point(panel, g) + 1e-7 * panel->length * segment_normal(panel),
                     segment_normal(panel), smoothed * panel->length / 2, nu_dt);
    }
    return OK;
}

Status depth_pairs_on_wall(const WallState *wall, bool is_periodic, Range mine, double nu_dt,
                           Particles *pairs, Error *error) {
    const Panels panels = wall->panels;
    const double reach = min(SMOOTHING * mean_depth(nu_dt) / panels.width, 64);
    TRY(particles_resize(pairs, 2 * mine.count, error));
    for (int64_t i = 0, p = mine.first; i < mine.count; i++, p++) {
        double sum = 0, weights = 0;
        for (int64_t other = p - (int64_t)reach; other <= p + (int64_t)reach; other++) {
            const double weight = 1 - (double)llabs(other - p) / reach;
            if (is_periodic || (other >= 0 && other < panels.count))
                sum += weight * wall->theta[cyclic(other, panels.count)], weights += weight;
        }
        set_pair(pairs, i, panel_centre(panels, p), -I, sum / weights * panels.width, nu_dt);
    }
    return OK;
}
