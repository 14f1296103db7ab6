#include "boundary/surfaces/loads.h"

#include "boundary/diffusion.h"

// One step's value is noisy, and half a step old. Of two exponential means, one of the other, the
// second lags twice as far as the first, so 2 × first - second does not lag.
void panel_update_rise(PanelHistory *history, double impulse, double dt, double memory_time,
                       bool is_first) {
    const double rise = impulse / dt, steps = dt / memory_time, kept = exp(-steps);
    const double first = history->rise[0] - rise, second = history->rise[1] - rise;
    history->rise[0] = is_first ? rise * steps : rise + first * kept;
    history->rise[1] = is_first ? rise * steps : rise + (second + first * steps) * kept;
}

static double rise_over(const PanelHistory *history) {
    return 2 * history->rise[0] - history->rise[1];
}

// With ν∂n ω = ∂s p, what the old particles then miss is (4/3√π) θ ∂s p √(ν dt) dt.
void add_extrapolation_excess(const Flow *flow, WallState *state, double dt, double smoothing,
                              double *slopes) {
    const Segments *panels = &flow->surfaces->panels;
    for (int64_t p = 0; p < panels->count; p++)
        slopes[p] = rise_over(&state->history[p]) / panels->segment[p].length;
    for (int64_t p = 0; p < panels->count; p++) {
        // On the edge of a thin plate, θ and ∂s p are finite amounts over almost no length.
        const Smoothed slope = surfaces_smooth(flow->surfaces, slopes, p, smoothing);
        state->history[p].excess += 2. / 3 * sheet_per_theta(flow->nu * dt) * state->theta[p] *
                                    slope.mean * square(slope.room) * dt;
    }
}

// Goes along a surface, panel by panel.
typedef struct {
    const Segment *panels;
    const PanelHistory *history;
    double surplus; // of the rise for each length, which is noise, since the pressure must close
    double head;    // p + V²/2 at the start of the next panel
} Walk;

static double next_pressure(Walk *walk, int64_t p) {
    const double rise = rise_over(&walk->history[p]) - walk->surplus * walk->panels[p].length;
    walk->head += rise;
    return walk->head - rise / 2 - square(walk->history[p].speed) / 2 + walk->history[p].excess;
}

static Walk start_walk(const Surfaces *surfaces, const WallState *state, const Surface *surface) {
    const int64_t first = surface->panels.first, end = first + surface->panels.count;
    Walk walk = {surfaces->panels.segment, state->history, 0, 0};
    double mean = 0;
    for (int64_t p = first; p < end; p++)
        walk.surplus += rise_over(&walk.history[p]) / surface->length;
    for (int64_t p = first; p < end; p++)
        mean += next_pressure(&walk, p) * walk.panels[p].length / surface->length;
    walk.head = -mean;
    return walk;
}

void surface_pressure(const Surfaces *surfaces, const WallState *state, int surface,
                      double *pressure) {
    const Range own = surfaces->surface[surface].panels;
    Walk walk = start_walk(surfaces, state, &surfaces->surface[surface]);
    for (int64_t p = own.first; p < own.first + own.count; p++)
        pressure[p] = next_pressure(&walk, p);
}

// The viscous stresses from V add up to no force around a closed surface, and to a torque -2ν∮V ds.
Load surface_load(const Flow *flow, const WallState *state, int surface) {
    const Surface *own = &flow->surfaces->surface[surface];
    Walk walk = start_walk(flow->surfaces, state, own);
    Load load = {0};
    for (int64_t p = own->panels.first; p < own->panels.first + own->panels.count; p++) {
        const Segment *panel = &walk.panels[p];
        const double friction = flow->nu * state->theta[p], speed = state->history[p].speed;
        const Complex force =
            (friction * panel->tangent - next_pressure(&walk, p) * segment_normal(panel)) *
            panel->length;
        load.force += force;
        load.torque += cross(segment_middle(panel), force);
        if (own->role != SURFACE_SECOND_WALL) load.torque -= 2 * flow->nu * speed * panel->length;
    }
    return load;
}
