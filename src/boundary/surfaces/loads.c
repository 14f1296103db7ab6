#include "boundary/surfaces/loads.h"

#include "boundary/diffusion.h"

// One step's value is noisy and half a step old, so it is filtered by double exponential smoothing
// (Brown's method). The second average, which is taken of the first, lags twice as far, so 2 ×
// first - second has no lag.
static void update_means(SmoothedRate *rate, double dt, double steps, double decay, bool is_first) {
    const double latest = rate->deferred / dt;
    const double first = rate->mean[0] - latest, second = rate->mean[1] - latest;
    rate->mean[0] = is_first ? latest * steps : latest + first * decay;
    rate->mean[1] = is_first ? latest * steps : latest + (second + first * steps) * decay;
    rate->deferred = 0;
}

void update_load_means(WallState *state, double dt, double memory_time, bool is_first) {
    const double steps = dt / memory_time, decay = exp(-steps);
    for (PanelHistory *own = state->history; own < state->history + state->panels.count; own++) {
        update_means(&own->rise, dt, steps, decay, is_first);
        update_means(&own->corner_shear, dt, steps, decay, is_first);
        update_means(&own->corner_pressure, dt, steps, decay, is_first);
    }
}

static double present(SmoothedRate rate) {
    return 2 * rate.mean[0] - rate.mean[1];
}

// With ν ∂n ω = ∂s p, the transport that the extrapolation misses is (4/3√π) θ ∂s p √(ν dt) dt.
void add_extrapolation_error(const Flow *flow, WallState *state, double dt, double smoothing,
                             double *slopes) {
    const Segments *panels = &flow->surfaces->panels;
    for (int64_t p = 0; p < panels->count; p++)
        slopes[p] = present(state->history[p].rise) / panels->segment[p].length;
    for (int64_t p = 0; p < panels->count; p++) {
        if (flow->surfaces->shape[p].is_near_corner) continue;
        state->history[p].transport_error +=
            2. / 3 * sheet_per_theta(flow->nu * dt) * state->theta[p] *
            surfaces_smooth(flow->surfaces, slopes, p, smoothing) * dt;
    }
}

// The running integral of ∂s (p + V²/2) along a surface, panel by panel.
typedef struct {
    const Segment *panels;
    const PanelHistory *history;
    // The mean rise per unit length. The pressure is single-valued, so this is noise and is
    // removed.
    double closure_error;
    double head; // p + V²/2 at the start of the next panel
} PressureIntegral;

// Advances the integral over panel p, and returns the pressure at its middle.
static double next_pressure(PressureIntegral *integral, int64_t p) {
    const double rise =
        present(integral->history[p].rise) - integral->closure_error * integral->panels[p].length;
    integral->head += rise;
    return integral->head - rise / 2 - square(integral->history[p].speed) / 2 +
           integral->history[p].transport_error +
           present(integral->history[p].corner_pressure) / integral->panels[p].length;
}

// Starts the integral at the constant that gives the surface a mean pressure of 0.
static PressureIntegral start_integral(const Surfaces *surfaces, const WallState *state,
                                       const Surface *surface) {
    const int64_t first = surface->panels.first, end = first + surface->panels.count;
    PressureIntegral integral = {surfaces->panels.segment, state->history, 0, 0};
    double mean = 0;
    for (int64_t p = first; p < end; p++)
        integral.closure_error += present(integral.history[p].rise) / surface->length;
    for (int64_t p = first; p < end; p++)
        mean += next_pressure(&integral, p) * integral.panels[p].length / surface->length;
    integral.head = -mean;
    return integral;
}

void surface_pressure(const Surfaces *surfaces, const WallState *state, int surface,
                      double *pressure) {
    const Range own = surfaces->surface[surface].panels;
    PressureIntegral integral = start_integral(surfaces, state, &surfaces->surface[surface]);
    for (int64_t p = own.first; p < own.first + own.count; p++)
        pressure[p] = next_pressure(&integral, p);
}

// Around a closed surface, the viscous stresses due to V sum to no force and to the torque -2ν∮V
// ds.
Load surface_load(const Flow *flow, const WallState *state, int surface) {
    const Surface *own = &flow->surfaces->surface[surface];
    PressureIntegral integral = start_integral(flow->surfaces, state, own);
    Load load = {0};
    for (int64_t p = own->panels.first; p < own->panels.first + own->panels.count; p++) {
        const Segment *panel = &integral.panels[p];
        const double speed = state->history[p].speed,
                     friction = flow->nu * state->theta[p] +
                                present(state->history[p].corner_shear) / panel->length;
        const Complex force =
            (friction * panel->tangent - next_pressure(&integral, p) * segment_normal(panel)) *
            panel->length;
        load.force += force;
        load.torque += cross(segment_middle(panel), force);
        if (own->role != SURFACE_SECOND_WALL) load.torque -= 2 * flow->nu * speed * panel->length;
    }
    return load;
}
