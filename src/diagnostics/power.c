#include "diagnostics/power.h"

#include "boundary/flat/flat_wall.h"
#include "boundary/flat/wall_velocity.h"
#include "boundary/surfaces/loads.h"
#include "boundary/surfaces/surface_speeds.h"

// Where a boundary's velocity jumps by ΔV, the work and the dissipation both diverge as ν ΔV² log
// r. The panels and the splines cut that off at different r, which leaves up to these many ν ΔV². A
// driven cavity has 3.5 at each corner, and a sliding strip 0.3.
static const double POWER_PER_CORNER = 5, POWER_PER_JUMP = 1;

// The relative rounding error of a fitted energy is below this.
static const double ENERGY_ROUNDING = 1e-9;

static void add_sliding_wall(const Flow *flow, const WallState *wall, double time, Power *power) {
    double previous = 0;
    for (int64_t p = 0; wall->theta && p <= wall->panels.count; p++) {
        const double speed = wall_speed(flow, panel_centre(wall->panels, p), time, &(Error){0});
        power->value -= flow->nu * wall->theta[p] * speed * wall->panels.width;
        if (p > 0) power->uncertainty += POWER_PER_JUMP * flow->nu * square(speed - previous);
        previous = speed;
    }
}

static void add_sliding_surfaces(const Flow *flow, const WallState *state, Power *power) {
    const Segment *panels = flow->surfaces->panels.segment;
    for (int64_t p = 0; p < flow->surfaces->panels.count; p++) {
        const int64_t previous = panels[p].previous;
        const double speed = state->history[p].speed, before = state->history[previous].speed;
        power->value -= flow->nu * state->theta[p] * speed * panels[p].length;
        power->uncertainty +=
            flow->nu * (flow->surfaces->shape[p].has_corner
                            ? POWER_PER_CORNER * modulus_squared(speed * panels[p].tangent -
                                                                 before * panels[previous].tangent)
                            : POWER_PER_JUMP * square(speed - before));
    }
}

Power boundary_power(const Solution *solution) {
    const Flow *flow = solution->context->flow;
    const Boundaries *boundaries = solution->boundaries;
    Complex force = flat_wall_drag(flow, &boundaries->wall);
    for (int s = 0; s < flow->domain.shapes.body_count; s++)
        force += surface_load(flow, &boundaries->surfaces, s).force;
    Power power = {dot(present_stream(solution->context), force), 0};
    if (!vector_exists(flow->wall_velocity)) return power;
    if (domain_has_wall(&flow->domain))
        add_sliding_wall(flow, &boundaries->wall, solution->context->counters->time, &power);
    if (flow->surfaces) add_sliding_surfaces(flow, &boundaries->surfaces, &power);
    return power;
}

// A cell is large where G is uniform, though ψ is not. It then takes Gauss's four points.
static int points_in(const Cell *cell, double blob) {
    return max(cell->width, cell->height) > blob / 2 ? 4 : 1;
}

// Fills `points` with the bound sheets, and then with this rank's part of G as vortices.
static Status list_source(const Solution *solution, Batch bound, Particles *points) {
    Comm *comm = solution->context->comm;
    const Flow *flow = solution->context->flow;
    const double time = solution->context->counters->time;
    Source *source = solution->population->sources[VOLUME_SOURCE];
    const Cells *cells;
    TRY(source->ops->rate(source, 1, time, &cells));
    const Range own =
        cells->is_distributed ? (Range){0, cells->count} : comm_local_range(comm, cells->count);
    const Range panels = comm_local_range(comm, flow->surfaces ? flow->surfaces->panels.count : 0);
    const double blob = solution->context->method->blob;
    int64_t count = bound.count + panels.count, at = 0;
    for (int64_t c = own.first; c < own.first + own.count; c++)
        count += points_in(&cells->cell[c], blob);
    particles_resize(points, count, &comm->error);
    TRY(comm_check_error(comm));
    for (; at < bound.count; at++)
        particles_set(points, at, bound.x1[at], bound.x2[at], bound.gamma[at]);
    for (int64_t c = own.first; c < own.first + own.count; c++) {
        const Cell *cell = &cells->cell[c];
        const int parts = points_in(cell, blob);
        const double gamma = cells->amount[c] * cell_fluid_fraction(cell, &flow->domain) / parts;
        const double offset = parts > 1 ? GAUSS_POINTS[1] - 0.5 : 0;
        for (int part = 0; part < parts; part++)
            particles_set(points, at++, cell->x1 + (part % 2 ? offset : -offset) * cell->width,
                          cell->x2 + (part < 2 ? offset : -offset) * cell->height, gamma);
    }
    for (int64_t p = panels.first; flow->surfaces && p < panels.first + panels.count; p++) {
        const Segment *panel = &flow->surfaces->panels.segment[p];
        const Complex middle = segment_middle(panel);
        particles_set(points, at++, creal(middle), cimag(middle),
                      panel->length *
                          mean_tangential(panel, flow->source.vector, time, &(Error){0}));
    }
    return OK;
}

// The energy is quadratic in ω, so ∫ψG = (E(ω + τG) - E(ω - τG))/2τ for any time τ, and the noise
// in the two energies cancels. Splines miss a part of that if G has a sheet. Twice the difference
// from splines twice as far apart bounds it.
static Status find_source_power(Fit *fit, const Solution *solution, Particles *points,
                                Power *power) {
    const double tau = solution->context->method->dt;
    Batch bound;
    TRY(boundaries_bound_sheets(solution->boundaries, solution->context->counters->time, &bound));
    TRY(list_source(solution, bound, points));
    FitField field = fit_field_of(solution);
    field.sets = NULL;
    field.batches[SET_COUNT] = sources_at(points->count, points->x1, points->x2, points->gamma);
    double power_on[2] = {0}, energy = 0;
    for (int side = 0; side < 2; side++) {
        for (int64_t i = bound.count; i < points->count; i++)
            points->gamma[i] *= side == 0 ? tau : -1;
        for (int grid = 0; grid < 2; grid++) {
            VorticityIntegrals found;
            TRY(fit_integrals(fit, &field, grid + 1, &found));
            energy = found.flow.energy;
            power_on[grid] += (side == 0 ? energy : -energy) / (2 * tau);
        }
    }
    *power =
        (Power){power_on[0], 2 * fabs(power_on[0] - power_on[1]) + ENERGY_ROUNDING * energy / tau};
    return OK;
}

Status source_power(Fit *fit, const Solution *solution, Power *power) {
    const Flow *flow = solution->context->flow;
    *power = (Power){0};
    if (!vorticity_exists(&flow->source) && !(flow->surfaces && vector_exists(flow->source.vector)))
        return OK;
    Particles points = {0};
    const Status status = find_source_power(fit, solution, &points, power);
    particles_release(&points);
    return status;
}
