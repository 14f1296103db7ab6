#include "diagnostics/registry.h"

#include "boundary/flat/flat_wall.h"
#include "diagnostics/far_pressure.h"

// The Biot-Savart sum is singular where two panels meet, so a point on an outline is given the
// velocity of the no-slip condition.
static Status velocity(Diagnostics *diagnostics, const Solution *solution, SamplePoints points,
                       double *const values[]) {
    (void)diagnostics;
    const Flow *flow = solution->context->flow;
    const double time = solution->context->counters->time;
    TRY(solution_velocity(solution,
                          targets_at(points.count, points.x1, points.x2, values[0], values[1])));
    for (int64_t i = 0; time > 0 && i < points.count; i++) {
        const double x1 = points.x1[i], x2 = points.x2[i];
        if (!domain_is_on_outline(&flow->domain, x1, x2)) continue;
        values[0][i] = field_at(&flow->wall_velocity[0], x1, x2, time);
        values[1][i] = field_at(&flow->wall_velocity[1], x1, x2, time);
    }
    return OK;
}

static Status vorticity(Diagnostics *diagnostics, const Solution *solution, SamplePoints points,
                        double *const values[]) {
    return vorticity_sample(&diagnostics->fit, solution,
                            targets_at(points.count, points.x1, points.x2, values[0], NULL));
}

// The mean of this indicator is the fraction of the replicas in which a point is fluid.
static Status fluid_indicator(Diagnostics *diagnostics, const Solution *solution,
                              SamplePoints points, double *const values[]) {
    (void)diagnostics, (void)solution;
    for (int64_t i = 0; i < points.count; i++)
        values[0][i] = 1;
    return OK;
}

static Status wall_vorticity(Diagnostics *diagnostics, const Solution *solution,
                             SamplePoints points, double *const values[]) {
    (void)diagnostics;
    const Domain *domain = &solution->context->flow->domain;
    const WallState *wall = &solution->boundaries->wall;
    for (int64_t i = 0; i < points.count; i++)
        values[0][i] = domain_side(domain) *
                       panels_value(wall->panels, wall->theta, domain->period, points.x1[i]);
    return OK;
}

static Status surface_vorticity(Diagnostics *diagnostics, const Solution *solution,
                                SamplePoints points, double *const values[]) {
    (void)diagnostics, (void)points;
    const Flow *flow = solution->context->flow;
    const double side = domain_side(&flow->domain), *theta = solution->boundaries->surfaces.theta;
    for (int64_t p = 0; p < flow->surfaces->panels.count; p++)
        values[0][p] = side * theta[panel_reported(flow->surfaces, side, p)];
    return OK;
}

// With a random viscosity, the mean shear stress cannot be found from the mean of θ.
static Status wall_shear(Diagnostics *diagnostics, const Solution *solution, SamplePoints points,
                         double *const values[]) {
    TRY(wall_vorticity(diagnostics, solution, points, values));
    for (int64_t i = 0; i < points.count; i++)
        values[0][i] *= solution->context->flow->nu;
    return OK;
}

static Status surface_shear(Diagnostics *diagnostics, const Solution *solution, SamplePoints points,
                            double *const values[]) {
    TRY(surface_vorticity(diagnostics, solution, points, values));
    for (int64_t p = 0; p < solution->context->flow->surfaces->panels.count; p++)
        values[0][p] *= solution->context->flow->nu;
    return OK;
}

static Status surface_position(Diagnostics *diagnostics, const Solution *solution,
                               SamplePoints points, double *const values[]) {
    (void)diagnostics, (void)points;
    const Flow *flow = solution->context->flow;
    for (int64_t p = 0; p < flow->surfaces->panels.count; p++) {
        const Complex point = panel_reported_point(flow->surfaces, domain_side(&flow->domain), p);
        values[0][p] = creal(point), values[1][p] = cimag(point);
    }
    return OK;
}

static Status pressure_on_surfaces(Diagnostics *diagnostics, const Solution *solution,
                                   SamplePoints points, double *const values[]) {
    (void)points;
    Comm *comm = solution->context->comm;
    const Flow *flow = solution->context->flow;
    const Surfaces *surfaces = flow->surfaces;
    double *by_panel = allocate(&comm->error, surfaces->panels.count, sizeof *by_panel);
    if (comm_check_error(comm) == OK && by_panel) {
        for (int s = 0; s < surfaces->count; s++)
            surface_pressure(surfaces, &solution->boundaries->surfaces, s, by_panel);
        if (far_pressure_is_known(flow) && solution->context->counters->step > 0)
            far_pressure_apply(solution, &diagnostics->scratch, by_panel);
        for (int64_t p = 0; p < surfaces->panels.count; p++)
            values[0][p] = by_panel[panel_reported(surfaces, domain_side(&flow->domain), p)];
    }
    free(by_panel);
    return comm->error.status;
}

// Computes ½∫|u - U|² and ½∫ω², each less the part that is sampling noise, and ∫ω.
static Status integrals(Diagnostics *diagnostics, const Solution *solution, SamplePoints points,
                        double *const values[]) {
    (void)points;
    VorticityIntegrals found;
    TRY(vorticity_integrals(&diagnostics->fit, solution, &found));
    *values[0] = found.flow.energy;
    *values[1] = found.flow.enstrophy;
    *values[2] = domain_side(&solution->context->flow->domain) * found.flow.circulation;
    return OK;
}

static Status slip(Diagnostics *diagnostics, const Solution *solution, SamplePoints points,
                   double *const values[]) {
    (void)diagnostics, (void)points;
    const BoundaryStep step = solution_step(solution);
    return boundaries_slip(solution->boundaries, &step, values[0]);
}

// The drag is the force along x1 on the flat wall or, if there is none, on the bodies.
static Status drag(Diagnostics *diagnostics, const Solution *solution, SamplePoints points,
                   double *const values[]) {
    (void)diagnostics, (void)points;
    const Flow *flow = solution->context->flow;
    *values[0] = domain_has_wall(&flow->domain) ? flat_wall_drag(flow, &solution->boundaries->wall)
                                                : creal(measure_load(solution, ALL_BODIES).force);
    return OK;
}

static Status particle_count(Diagnostics *diagnostics, const Solution *solution,
                             SamplePoints points, double *const values[]) {
    (void)diagnostics, (void)points;
    const Particles *sets = solution->population->sets;
    *values[0] = (double)comm_sum(solution->context->comm, sets[CARRIED].count + sets[SHEET].count);
    return OK;
}

static Status resolution(Diagnostics *diagnostics, const Solution *solution, SamplePoints points,
                         double *const values[]) {
    (void)diagnostics, (void)points;
    *values[0] = solution->context->method->dt;
    *values[1] = solution->context->method->blob;
    return OK;
}

Load measure_load(const Solution *solution, int surface) {
    const Flow *flow = solution->context->flow;
    const Range wanted =
        surface == ALL_BODIES ? (Range){0, flow->domain.shapes.body_count} : (Range){surface, 1};
    const double side = domain_side(&flow->domain);
    Load sum = {0};
    for (int64_t s = wanted.first; s < wanted.first + wanted.count; s++) {
        const Load load = surface_load(flow, &solution->boundaries->surfaces, (int)s);
        sum.force += complex_of(creal(load.force), side * cimag(load.force));
        sum.torque += side * load.torque;
    }
    return sum;
}

static void store_load(Load load, double *const values[], int index) {
    values[0][index] = creal(load.force);
    values[1][index] = cimag(load.force);
    values[2][index] = load.torque;
}

static Status total_load(Diagnostics *diagnostics, const Solution *solution, SamplePoints points,
                         double *const values[]) {
    (void)diagnostics, (void)points;
    store_load(measure_load(solution, ALL_BODIES), values, 0);
    return OK;
}

static Status surface_loads(Diagnostics *diagnostics, const Solution *solution, SamplePoints points,
                            double *const values[]) {
    (void)diagnostics, (void)points;
    for (int s = 0; s < solution->context->flow->surfaces->count; s++)
        store_load(measure_load(solution, s), values, s);
    return OK;
}

static bool has_surfaces(const Flow *flow) {
    return flow->surfaces;
}

static const char TORQUE[] = "anticlockwise torque about the origin";

static const Quantity QUANTITIES[] = {
    {"u1", "velocity along x1", FIELD, velocity, PROBED | AVERAGED, NULL},
    {"u2", "velocity along x2", FIELD, velocity, PROBED | AVERAGED | ODD_IN_X2, NULL},
    {"omega", "vorticity", FIELD, vorticity, AVERAGED | ODD_IN_X2, NULL},
    {"fluid_fraction", "fraction of the replicas with fluid here", FIELD, fluid_indicator,
     PROBED | AVERAGED | ON_REQUEST | ZERO_IN_SOLIDS, has_surfaces},

    {"theta", "vorticity on the wall", WALL_PROFILE, wall_vorticity, 0, NULL},
    {"shear", "viscosity times the wall's vorticity", WALL_PROFILE, wall_shear, ON_REQUEST, NULL},

    {"theta", "vorticity on the surface", PANEL_VALUES, surface_vorticity, 0, has_surfaces},
    {"pressure", "pressure on the surface", PANEL_VALUES, pressure_on_surfaces, 0, has_surfaces},
    {"shear", "viscosity times the surface's vorticity", PANEL_VALUES, surface_shear, ON_REQUEST,
     has_surfaces},
    {"position_1", "x1 of the surface", PANEL_VALUES, surface_position, ON_REQUEST, has_surfaces},
    {"position_2", "x2 of the surface", PANEL_VALUES, surface_position, ON_REQUEST, has_surfaces},

    {"energy", "kinetic energy", HISTORY_VALUE, integrals, 0, NULL},
    {"enstrophy", "enstrophy", HISTORY_VALUE, integrals, 0, NULL},
    {"circulation", "total circulation", HISTORY_VALUE, integrals, 0, NULL},
    {"slip", "root mean square slip on the wall", HISTORY_VALUE, slip, 0, NULL},
    {"drag", "drag on the wall", HISTORY_VALUE, drag, 0, NULL},
    {"particles", "number of particles", HISTORY_VALUE, particle_count, 0, NULL},
    {"dt", "longest time step", HISTORY_VALUE, resolution, ON_REQUEST, NULL},
    {"blob", "blob radius", HISTORY_VALUE, resolution, ON_REQUEST, NULL},
    {"force_1", "force along x1", HISTORY_VALUE, total_load, 0, has_surfaces},
    {"force_2", "force along x2", HISTORY_VALUE, total_load, 0, has_surfaces},
    {"torque", TORQUE, HISTORY_VALUE, total_load, 0, has_surfaces},

    {"force_1", "force along x1", SURFACE_VALUES, surface_loads, 0, has_surfaces},
    {"force_2", "force along x2", SURFACE_VALUES, surface_loads, 0, has_surfaces},
    {"torque", TORQUE, SURFACE_VALUES, surface_loads, 0, has_surfaces},
};

static const Covariance COVARIANCES[] = {
    {"u1u1", "Reynolds stress: variance of u1 in time", {"u1", "u1"}},
    {"u1u2", "Reynolds stress: covariance of u1 and u2 in time", {"u1", "u2"}},
    {"u2u2", "Reynolds stress: variance of u2 in time", {"u2", "u2"}},
};

static const IntervalMean INTERVAL_MEANS[] = {
    {"drag_mean", "drag on the wall, mean since the previous row", "drag"},
    {"force_1_mean", "force along x1, mean since the previous row", "force_1"},
    {"force_2_mean", "force along x2, mean since the previous row", "force_2"},
    {"torque_mean", "anticlockwise torque about the origin, mean since the previous row", "torque"},
};

_Static_assert(COUNT_OF(QUANTITIES) + COUNT_OF(COVARIANCES) + 2 * COUNT_OF(INTERVAL_MEANS) <
                   MAX_OUTPUTS,
               "raise MAX_OUTPUTS");

Registry registry_tables(void) {
    return (Registry){QUANTITIES,     COUNT_OF(QUANTITIES),    COVARIANCES, COUNT_OF(COVARIANCES),
                      INTERVAL_MEANS, COUNT_OF(INTERVAL_MEANS)};
}
