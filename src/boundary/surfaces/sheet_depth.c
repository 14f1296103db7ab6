#include "boundary/surfaces/sheet_depth.h"

#include "boundary/diffusion.h"

// Ripples that are shorter than the depth hardly show in the slip, so they must not be fed back.
static double smoothed(const Surfaces *surfaces, const double *theta, int64_t panel, double reach) {
    const Segment *panels = surfaces->panels.segment;
    double weights = panels[panel].length, sum = weights * theta[panel];
    for (int way = 0; way < 2; way++) {
        double distance = 0;
        for (int64_t last = panel, p; distance < reach; last = p) {
            p = way ? panels[last].next : panels[last].previous;
            if (surfaces->shape[way ? p : last].has_corner) break;
            distance += (panels[last].length + panels[p].length) / 2;
            const double weight = panels[p].length * max(1 - distance / reach, 0);
            sum += weight * theta[p], weights += weight;
        }
    }
    return sum / weights;
}

Status sheet_depth_pairs(const Surfaces *surfaces, Range mine, const double *theta, double nu_dt,
                         Particles *pairs, Error *error) {
    const double strength = sheet_per_theta(nu_dt), depth = nu_dt / strength;
    TRY(particles_resize(pairs, 4 * mine.count, error));
    for (int64_t i = 0; i < mine.count; i++) {
        const Segment *panel = &surfaces->panels.segment[mine.first + i];
        const double gamma =
            smoothed(surfaces, theta, mine.first + i, 5 * depth) * strength * panel->length / 2;
        for (int k = 0; k < 4; k++) {
            const Complex place =
                gauss_point(panel, k / 2) +
                (1e-7 * panel->length + (k % 2 ? depth : 0)) * segment_normal(panel);
            particles_set(pairs, 4 * i + k, creal(place), cimag(place), k % 2 ? gamma : -gamma);
        }
    }
    return OK;
}
