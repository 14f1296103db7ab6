// The eddywalk command.
#include "cli/process.h"
#include "cli/restart.h"
#include "cli/run.h"
#include "options/help.h"

static Status plan_and_run(Comm *comm, const Host *host, Options *options,
                           const OutputLock *output) {
    const Provenance stored = output->previous.provenance;
    Job *job = options_job(options);
    restart_adopt(options, stored, &comm->error);
    TRY(comm_check_error(comm));

    Plan plan;
    plan_make(comm, job, &plan);
    // A changed setting is the better explanation of a plan that has failed.
    Error change = {0};
    if (restart_check(options, stored, &change) != OK) comm->error = change;

    Provenance provenance;
    options_describe(options, job, &provenance, &comm->error);
    if (comm_check_error(comm) == OK) run_plan(comm, host, &plan, output, provenance);
    plan_release(&plan);
    return comm->error.status;
}

static void serve(Comm *comm, const Host *host, Options *options) {
    const Request request = options_request(options);
    if (request == REQUEST_HELP && comm->rank == 0) options_print_help(stdout);
    if (request == REQUEST_VERSION && comm->rank == 0) puts("eddywalk " EDDYWALK_VERSION);
    if (request != REQUEST_RUN) return;
    OutputLock output;
    if (output_lock_take(comm, options_job(options), &output) == OK)
        plan_and_run(comm, host, options, &output);
    output_lock_release(&output);
}

int main(int argc, char **argv) {
    const Host host = process_begin();
    Comm comm = comm_wrap(MPI_COMM_WORLD);
    Options *options;
    if (options_read(&comm, argc, argv, &options) == OK) serve(&comm, &host, options);
    options_destroy(options);
    fflush(stdout);
    if (comm.error.status != OK && comm.rank == 0)
        fprintf(stderr, "eddywalk: %s\n", comm.error.message);
    if (comm.rank == 0) process_leave_status(comm.error.status);
    MPI_Finalize();
    return (int)comm.error.status;
}
