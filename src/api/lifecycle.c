// The public functions that create, advance, save, load and destroy a simulation.
#include "api/handle.h"
#include "api/settings.h"
#include "api/state_file.h"

// The size of eddywalk_setup in its first version. Later members go after those.
enum { FIRST_SETUP_SIZE = offsetof(eddywalk_setup, replica) + sizeof(int64_t) };
static const double MAX_STEPS = 1e12;

static Status check_size(const eddywalk_setup *given, Error *error) {
    if (!given || given->size < FIRST_SETUP_SIZE)
        return fail(error, BAD_INPUT, "the setup has no size; start it from eddywalk_defaults()");
    if (given->size > sizeof *given)
        return fail(error, BAD_INPUT, "the setup is of a later eddywalk; link with that version");
    return OK;
}

// The members that the caller's version lacks stay 0.
static Status read_setup(eddywalk_simulation *simulation, const eddywalk_setup *given) {
    Error *error = &simulation->comm.error;
    if (check_size(given, error) == OK) {
        memcpy(&simulation->given, given, given->size);
        if (settings_check(&simulation->given, error) == OK)
            user_flow_of(&simulation->given, &simulation->shapes, &simulation->flow, error);
    }
    return comm_check_error(&simulation->comm);
}

static Status resolve(eddywalk_simulation *simulation) {
    Comm *comm = &simulation->comm;
    simulation->method = settings_method(&simulation->given);
    TRY(method_resolve(comm, &simulation->flow, &simulation->method, NO_BOUNDS,
                       &simulation->setup));
    return simulation_create(comm, &simulation->flow, &simulation->method,
                             simulation->given.replica, (MonitorSetup){.replicas = 1},
                             &simulation->run);
}

static void report_warnings(eddywalk_simulation *simulation) {
    simulation->reported =
        accuracy_warnings_describe(&simulation->run.monitor.warnings, &simulation->method,
                                   simulation->reported, &simulation->setup.warnings);
}

static Status start(eddywalk_simulation *simulation, const char *path) {
    (void)path;
    TRY(resolve(simulation));
    return simulation_start(&simulation->run);
}

static Status resume(eddywalk_simulation *simulation, const char *path) {
    Comm *comm = &simulation->comm;
    StateFile file;
    if (state_file_open(comm, path, &file) == OK &&
        settings_load(&simulation->given, &simulation->shapes, &file.archive) == OK &&
        archive_is_sound(&file.archive) && resolve(simulation) == OK)
        simulation_serialize(&simulation->run, &file.archive);
    return state_file_close(&file);
}

static eddywalk_status make(MPI_Comm mpi_comm, const eddywalk_setup *setup,
                            Status (*begin)(eddywalk_simulation *, const char *), const char *path,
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
    eddywalk_simulation *made = allocate(&comm.error, 1, sizeof *made);
    if (comm_check_error(&comm) != OK) {
        free(made);
        MPI_Comm_free(&own);
        return EDDYWALK_FAILED;
    }
    made->comm = comm;
    made->is_broken = read_setup(made, setup) != OK || begin(made, path) != OK;
    if (!made->is_broken) report_warnings(made);
    *simulation = made;
    return (eddywalk_status)made->comm.error.status;
}

eddywalk_status eddywalk_create(MPI_Comm comm, const eddywalk_setup *setup,
                                eddywalk_simulation **simulation) {
    return make(comm, setup, start, NULL, simulation);
}

eddywalk_status eddywalk_load(MPI_Comm comm, const eddywalk_setup *setup, const char *path,
                              eddywalk_simulation **simulation) {
    return make(comm, setup, resume, path, simulation);
}

eddywalk_status eddywalk_save(eddywalk_simulation *simulation, const char *path) {
    if (handle_begin_call(simulation) != OK) return EDDYWALK_FAILED;
    eddywalk_setup chosen = simulation->given;
    settings_from_method(&simulation->method, &chosen);
    StateFile file;
    if (state_file_create(&simulation->comm, path, &file) == OK) {
        settings_save(&chosen, &simulation->shapes, &file.archive);
        simulation_serialize(&simulation->run, &file.archive);
    }
    return (eddywalk_status)state_file_close(&file);
}

eddywalk_status eddywalk_settings(eddywalk_simulation *simulation, eddywalk_setup *setup) {
    if (handle_begin_call(simulation) != OK) return EDDYWALK_FAILED;
    if (check_size(setup, &simulation->comm.error) != OK) return EDDYWALK_BAD_INPUT;
    eddywalk_setup whole = {0};
    memcpy(&whole, setup, setup->size);
    settings_from_method(&simulation->method, &whole);
    memcpy(setup, &whole, whole.size);
    return EDDYWALK_OK;
}

void eddywalk_destroy(eddywalk_simulation *simulation) {
    if (!simulation) return;
    simulation_release(&simulation->run);
    user_shapes_release(&simulation->shapes);
    setup_release(&simulation->setup);
    MPI_Comm_free(&simulation->comm.mpi_comm);
    free(simulation);
}

static Status step_to(eddywalk_simulation *simulation, double time) {
    simulation->is_broken = simulation_advance(&simulation->run, time) != OK;
    report_warnings(simulation);
    return simulation->is_broken ? FAILED : OK;
}

eddywalk_status eddywalk_step(eddywalk_simulation *simulation) {
    if (handle_begin_call(simulation) != OK) return EDDYWALK_FAILED;
    return (eddywalk_status)step_to(simulation, eddywalk_time(simulation) + simulation->method.dt);
}

static Status advance(eddywalk_simulation *simulation, double time) {
    TRY(handle_begin_call(simulation));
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

const char *eddywalk_message(const eddywalk_simulation *simulation) {
    return simulation ? simulation->comm.error.message
                      : "no simulation was made; it needs a running MPI, a communicator and memory";
}

const char *eddywalk_warning(const eddywalk_simulation *simulation, int index) {
    const bool exists = simulation && index >= 0 && index < simulation->setup.warnings.count;
    return exists ? simulation->setup.warnings.lines[index] : NULL;
}
