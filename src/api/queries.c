// The public functions that read a simulation: its fields at points, its integrals, its particles
// and its loads. None changes the run.
#include "api/handle.h"
#include "base/checksum.h"

// Ranks that asked for different quantities would wait for each other in different sums.
static Status check_names(Comm *comm, const NamedValues *requests, int count) {
    uint64_t hash = 0;
    for (int r = 0; r < count; r++) {
        if (!requests[r].name) fail(&comm->error, BAD_INPUT, "give the name of each quantity");
        for (const char *letter = requests[r].name; letter && *letter; letter++)
            hash = checksum_mix(hash + (unsigned char)*letter);
        for (int earlier = 0; earlier < r && comm->error.status == OK; earlier++)
            if (strcmp(requests[earlier].name, requests[r].name) == 0)
                fail(&comm->error, BAD_INPUT, "'%s' is named twice; name each quantity once",
                     requests[r].name);
    }
    if (comm_max(comm, (double)hash) != (double)hash)
        fail(&comm->error, BAD_INPUT,
             "the ranks ask for different quantities; give them all the same");
    return comm_check_error(comm);
}

// Evaluates rows of the registry, unless any rank has refused its arguments.
static eddywalk_status query(eddywalk_simulation *simulation, Location location,
                             SamplePoints points, const NamedValues *requests, int count) {
    Comm *comm = &simulation->comm;
    if (check_names(comm, requests, count) == OK) {
        const Solution solution = solver_solution(simulation->run.solver);
        measure(&simulation->run.diagnostics, &solution, location, points, requests, count);
    }
    simulation->is_broken = comm_check_error(comm) == FAILED;
    return (eddywalk_status)comm->error.status;
}

static Status check_arrays(int64_t count, bool are_given, Error *error) {
    if (count == 0 || (count > 0 && are_given)) return OK;
    return fail(error, BAD_INPUT, "give a count of zero or more, and arrays that long");
}

static Status check_points(const Domain *domain, SamplePoints points, bool has_room, Error *error) {
    TRY(check_arrays(points.count, points.x1 && points.x2 && has_room, error));
    for (int64_t i = 0; i < points.count; i++) {
        const double x1 = points.x1[i], x2 = points.x2[i];
        if (!(hypot(x1, x2) < 1e99) || !domain_holds(domain, x1, domain_side(domain) * x2))
            return fail(error, BAD_INPUT, "(%g, %g) is not in the fluid%s", x1, x2,
                        !domain_is_half_plane(domain) ? ""
                        : domain_side(domain) < 0     ? ", which fills x2 >= 0"
                                                      : ", which fills x2 <= 0");
    }
    return OK;
}

eddywalk_status eddywalk_velocity(eddywalk_simulation *simulation, int64_t count, const double *x1,
                                  const double *x2, double *u1, double *u2) {
    if (handle_begin_call(simulation) != OK) return EDDYWALK_FAILED;
    const SamplePoints points = {count, x1, x2};
    check_points(&simulation->flow.domain, points, u1 && u2, &simulation->comm.error);
    return query(simulation, FIELD, points, (NamedValues[]){{"u1", u1}, {"u2", u2}}, 2);
}

eddywalk_status eddywalk_sample(eddywalk_simulation *simulation, const char *name, int64_t count,
                                const double *x1, const double *x2, double *values) {
    if (handle_begin_call(simulation) != OK) return EDDYWALK_FAILED;
    const SamplePoints points = {count, x1, x2};
    check_points(&simulation->flow.domain, points, values, &simulation->comm.error);
    return query(simulation, FIELD, points, &(NamedValues){name, values}, 1);
}

eddywalk_status eddywalk_vorticity(eddywalk_simulation *simulation, int64_t count, const double *x1,
                                   const double *x2, double *omega) {
    return eddywalk_sample(simulation, "omega", count, x1, x2, omega);
}

eddywalk_status eddywalk_wall_vorticity(eddywalk_simulation *simulation, int64_t count,
                                        const double *x1, double *theta) {
    if (handle_begin_call(simulation) != OK) return EDDYWALK_FAILED;
    Error *error = &simulation->comm.error;
    if (!domain_has_wall(&simulation->flow.domain))
        fail(error, BAD_INPUT,
             "this flow has no flat wall; eddywalk_surface() gives the vorticity on a surface");
    if (check_arrays(count, x1 && theta, error) == OK && count > 0 &&
        !(span_magnitude(span_of(x1, count)) < 1e99))
        fail(error, BAD_INPUT, "an x1 is not finite; give places on the wall");
    return query(simulation, WALL_PROFILE, (SamplePoints){count, x1, NULL},
                 &(NamedValues){"theta", theta}, 1);
}

eddywalk_status eddywalk_integrals(eddywalk_simulation *simulation, int count,
                                   const char *const *names, double *values) {
    if (handle_begin_call(simulation) != OK) return EDDYWALK_FAILED;
    Error *error = &simulation->comm.error;
    if (count > MAX_OUTPUTS) fail(error, BAD_INPUT, "give at most %d names", MAX_OUTPUTS);
    check_arrays(count, names && values, error);
    if (!names || !values || count < 0 || count > MAX_OUTPUTS) count = 0;
    NamedValues requests[MAX_OUTPUTS];
    for (int r = 0; r < count; r++)
        requests[r] = (NamedValues){names[r], &values[r]};
    return query(simulation, HISTORY_VALUE, (SamplePoints){0}, requests, count);
}

int64_t eddywalk_particles(const eddywalk_simulation *simulation, int64_t capacity, double *x1,
                           double *x2, double *circulation) {
    if (!simulation || !simulation->run.solver) return 0;
    const double side = domain_side(&simulation->flow.domain);
    int64_t held = 0;
    for (int s = 0; s < SET_COUNT; s++) {
        const Particles *set = &solver_solution(simulation->run.solver).population->sets[s];
        for (int64_t i = 0; i < set->count && held + i < capacity; i++) {
            if (x1) x1[held + i] = set->x1[i];
            if (x2) x2[held + i] = side * set->x2[i];
            if (circulation) circulation[held + i] = side * set->gamma[i];
        }
        held += set->count;
    }
    return held;
}

int64_t eddywalk_surface_points(const eddywalk_simulation *simulation, int surface) {
    const Surfaces *surfaces =
        simulation && simulation->run.solver ? simulation->flow.surfaces : NULL;
    return surfaces && surface >= 0 && surface < surfaces->count
               ? surfaces->surface[surface].panels.count
               : 0;
}

static Status check_surface(eddywalk_simulation *simulation, int surface) {
    if (eddywalk_surface_points(simulation, surface) > 0) return OK;
    return fail(&simulation->comm.error, BAD_INPUT,
                "there is no surface %d; they are numbered from 0, bodies first", surface);
}

eddywalk_status eddywalk_force(eddywalk_simulation *simulation, int surface, double force[3]) {
    if (handle_begin_call(simulation) != OK) return EDDYWALK_FAILED;
    if (!force) fail(&simulation->comm.error, BAD_INPUT, "give room for three numbers");
    if (check_surface(simulation, surface) != OK || !force) return EDDYWALK_BAD_INPUT;
    const Solution solution = solver_solution(simulation->run.solver);
    const Load load = measure_load(&solution, surface);
    force[0] = creal(load.force), force[1] = cimag(load.force), force[2] = load.torque;
    return EDDYWALK_OK;
}

eddywalk_status eddywalk_surface(eddywalk_simulation *simulation, int surface, double *x1,
                                 double *x2, double *theta, double *pressure) {
    if (handle_begin_call(simulation) != OK) return EDDYWALK_FAILED;
    Comm *comm = &simulation->comm;
    const Surfaces *surfaces = simulation->flow.surfaces;
    const int64_t count = check_surface(simulation, surface) == OK ? surfaces->panels.count : 0;
    double *values = allocate(&comm->error, 2 * count, sizeof *values);
    query(simulation, PANEL_VALUES, (SamplePoints){0},
          (NamedValues[]){{"theta", values}, {"pressure", values ? values + count : NULL}}, 2);
    const int64_t points =
        values && comm->error.status == OK ? eddywalk_surface_points(simulation, surface) : 0;
    for (int64_t i = 0; i < points; i++) {
        const int64_t panel = surfaces->surface[surface].panels.first + i;
        const Complex point =
            panel_reported_point(surfaces, domain_side(&simulation->flow.domain), panel);
        if (x1) x1[i] = creal(point);
        if (x2) x2[i] = cimag(point);
        if (theta) theta[i] = values[panel];
        if (pressure) pressure[i] = values[count + panel];
    }
    free(values);
    return (eddywalk_status)comm->error.status;
}
