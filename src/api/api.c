// The public interface, over the solver alone.
#include "eddywalk.h"

#include "api/api_flow.h"
#include "diagnostics/diagnostics.h"
#include "setup/resolve.h"
#include "simulation/simulation.h"

_Static_assert((int)EDDYWALK_FAILED == (int)FAILED && (int)EDDYWALK_BAD_INPUT == (int)BAD_INPUT,
               "a Status is passed on as it is");

_Static_assert((int)EDDYWALK_VELOCITY_DIRECT == (int)EVALUATOR_DIRECT &&
                   (int)EDDYWALK_VELOCITY_FMM == (int)EVALUATOR_FMM &&
                   (int)EDDYWALK_VELOCITY_MESH == (int)EVALUATOR_MESH,
               "and so is an evaluator");

// The size of eddywalk_setup in version 1.0. Later members go after these.
enum { FIRST_SETUP_SIZE = offsetof(eddywalk_setup, replica) + sizeof(int64_t) };

static const double MAX_STEPS = 1e12;

struct eddywalk_simulation {
    Comm comm;
    Flow flow;
    Method method;
    Setup setup; // its warnings go on with the run's doubts
    Simulation run;
    ApiShapes shapes;

    unsigned accuracy; // a bit for each kind that is among the warnings
    bool is_broken;
};

static Status read_setup(const eddywalk_setup *given, eddywalk_setup *setup, Error *error) {
    *setup = (eddywalk_setup){0};
    if (!given || given->size < FIRST_SETUP_SIZE)
        return fail(error, BAD_INPUT, "the setup has no size; start it from eddywalk_defaults()");
    if (given->size > sizeof *setup)
        return fail(error, BAD_INPUT, "the setup is of a later eddywalk; link with that version");
    memcpy(setup, given, given->size);
    if ((unsigned)setup->velocity >= EVALUATOR_COUNT)
        return fail(error, BAD_INPUT, "velocity must be one of the EDDYWALK_VELOCITY_ values");
    return setup->replica >= 0 ? OK : fail(error, BAD_INPUT, "replica must not be negative");
}

static void note_warnings(eddywalk_simulation *simulation) {
    simulation->accuracy =
        accuracy_warnings_describe(&simulation->run.monitor.warnings, &simulation->method,
                                   simulation->accuracy, &simulation->setup.warnings);
}

static Status start(eddywalk_simulation *simulation, const eddywalk_setup *given) {
    Comm *comm = &simulation->comm;
    eddywalk_setup setup;
    if (read_setup(given, &setup, &comm->error) == OK)
        api_flow_of(&setup, &simulation->shapes, &simulation->flow, &comm->error);
    TRY(comm_check_error(comm));
    simulation->method = (Method){.particles = setup.particles,
                                  .dt = setup.dt,
                                  .blob = setup.blob,
                                  .wake = setup.wake,
                                  .velocity = (EvaluatorChoice)setup.velocity,
                                  .velocity_tol = setup.velocity_tol,
                                  .seed = setup.seed};
    TRY(method_resolve(comm, &simulation->flow, &simulation->method, NO_BOUNDS,
                       &simulation->setup));
    TRY(simulation_create(comm, &simulation->flow, &simulation->method, setup.replica,
                          (MonitorSetup){.replicas = 1}, &simulation->run));
    TRY(simulation_start(&simulation->run));
    note_warnings(simulation);
    return OK;
}

eddywalk_status eddywalk_create(MPI_Comm mpi_comm, const eddywalk_setup *setup,
                                eddywalk_simulation **simulation) {
    *simulation = NULL;
    int started, ended;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    if (!started || ended || mpi_comm == MPI_COMM_NULL) return EDDYWALK_BAD_INPUT;
    MPI_Comm own;
    MPI_Comm_split(mpi_comm, 0, 0, &own); // a duplicate, without the caller's attributes
    Comm comm = comm_wrap(own);
    comm.profile.is_untimed = true;
    eddywalk_simulation *created = allocate(&comm.error, 1, sizeof *created);
    if (comm_check_error(&comm) != OK) {
        free(created);
        MPI_Comm_free(&own);
        return EDDYWALK_FAILED;
    }
    created->comm = comm;
    created->is_broken = start(created, setup) != OK;
    *simulation = created;
    return (eddywalk_status)created->comm.error.status;
}

void eddywalk_destroy(eddywalk_simulation *simulation) {
    if (!simulation) return;
    simulation_release(&simulation->run);
    api_shapes_release(&simulation->shapes);
    setup_release(&simulation->setup);
    MPI_Comm_free(&simulation->comm.mpi_comm);
    free(simulation);
}

// A refused call is forgotten; a failure is not.
static Status begin_call(eddywalk_simulation *simulation) {
    if (!simulation || simulation->is_broken) return FAILED;
    simulation->comm.error = (Error){0};
    return OK;
}

static Status step_to(eddywalk_simulation *simulation, double time) {
    simulation->is_broken = simulation_advance(&simulation->run, time) != OK;
    note_warnings(simulation);
    return simulation->is_broken ? FAILED : OK;
}

eddywalk_status eddywalk_step(eddywalk_simulation *simulation) {
    if (begin_call(simulation) != OK) return EDDYWALK_FAILED;
    return (eddywalk_status)step_to(simulation, eddywalk_time(simulation) + simulation->method.dt);
}

static Status advance(eddywalk_simulation *simulation, double time) {
    TRY(begin_call(simulation));
    Comm *comm = &simulation->comm;
    const double now = eddywalk_time(simulation), length = time - now;
    const double count = max(1, ceil(length / simulation->method.dt - 1e-9));
    if (!(length >= 0 && count <= MAX_STEPS))
        fail(&comm->error, BAD_INPUT,
             "cannot advance from t = %g to %g; give a later time, within %g steps", now, time,
             MAX_STEPS);
    if (comm_max(comm, time) != time)
        fail(&comm->error, BAD_INPUT, "the ranks ask for different times; give them all the same");
    TRY(comm_check_error(comm));
    for (int64_t step = 1; step < (int64_t)count; step++)
        TRY(step_to(simulation, now + (double)step * (length / count)));
    return length > 0 ? step_to(simulation, time) : OK;
}

eddywalk_status eddywalk_advance(eddywalk_simulation *simulation, double time) {
    return (eddywalk_status)advance(simulation, time);
}

double eddywalk_time(const eddywalk_simulation *simulation) {
    return simulation && simulation->run.solver ? simulation_counters(&simulation->run)->time : 0;
}

static Status check_points(const Domain *domain, int64_t count, const double *x1, const double *x2,
                           bool has_room, Error *error) {
    if (count < 0 || (count > 0 && !(x1 && x2 && has_room)))
        return fail(error, BAD_INPUT, "give a count of zero or more, and four arrays that long");
    for (int64_t i = 0; i < count; i++)
        if (!(hypot(x1[i], x2[i]) < 1e99) ||
            !domain_holds(domain, x1[i], domain_side(domain) * x2[i]))
            return fail(error, BAD_INPUT, "(%g, %g) is not in the fluid%s", x1[i], x2[i],
                        !domain_is_half_plane(domain) ? ""
                        : domain_side(domain) < 0     ? ", which fills x2 >= 0"
                                                      : ", which fills x2 <= 0");
    return OK;
}

eddywalk_status eddywalk_velocity(eddywalk_simulation *simulation, int64_t count, const double *x1,
                                  const double *x2, double *u1, double *u2) {
    if (begin_call(simulation) != OK) return EDDYWALK_FAILED;
    check_points(&simulation->flow.domain, count, x1, x2, u1 && u2, &simulation->comm.error);
    if (comm_check_error(&simulation->comm) != OK) return EDDYWALK_BAD_INPUT;
    const Solution solution = solver_solution(simulation->run.solver);
    simulation->is_broken =
        measure(&simulation->run.diagnostics, &solution, FIELD, (SamplePoints){count, x1, x2},
                (NamedValues[]){{"u1", u1}, {"u2", u2}}, 2) != OK;
    return simulation->is_broken ? EDDYWALK_FAILED : EDDYWALK_OK;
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
    if (begin_call(simulation) != OK) return EDDYWALK_FAILED;
    if (!force) fail(&simulation->comm.error, BAD_INPUT, "give room for three numbers");
    if (check_surface(simulation, surface) != OK || !force) return EDDYWALK_BAD_INPUT;
    const Solution solution = solver_solution(simulation->run.solver);
    const Load load = measure_load(&solution, surface);
    force[0] = creal(load.force), force[1] = cimag(load.force), force[2] = load.torque;
    return EDDYWALK_OK;
}

eddywalk_status eddywalk_surface(eddywalk_simulation *simulation, int surface, double *x1,
                                 double *x2, double *theta, double *pressure) {
    if (begin_call(simulation) != OK) return EDDYWALK_FAILED;
    Comm *comm = &simulation->comm;
    const Surfaces *surfaces = simulation->flow.surfaces;
    const int64_t count = check_surface(simulation, surface) == OK ? surfaces->panels.count : 0;
    const Solution solution = solver_solution(simulation->run.solver);
    double *values = allocate(&comm->error, 2 * count, sizeof *values);
    if (comm_check_error(comm) == OK)
        simulation->is_broken =
            measure(&simulation->run.diagnostics, &solution, PANEL_VALUES, (SamplePoints){0},
                    (NamedValues[]){{"theta", values}, {"pressure", values + count}}, 2) != OK;
    for (int64_t i = 0;
         comm->error.status == OK && i < eddywalk_surface_points(simulation, surface); i++) {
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

const char *eddywalk_message(const eddywalk_simulation *simulation) {
    return simulation ? simulation->comm.error.message
                      : "no simulation was made; it needs a running MPI, a communicator and memory";
}

const char *eddywalk_warning(const eddywalk_simulation *simulation, int index) {
    const bool exists = simulation && index >= 0 && index < simulation->setup.warnings.count;
    return exists ? simulation->setup.warnings.lines[index] : NULL;
}
