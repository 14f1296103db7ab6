// The entry point of the eddywalk command: parse the options, lock the output, plan, run and
// report.
#include "cli/process.h"
#include "cli/report.h"
#include "cli/restart.h"
#include "cli/run.h"
#include "options/help.h"

// It is static so that the abort handler can reach it.
static Report report;

static void print_error(const char *message) {
    fprintf(stderr, "eddywalk: %s\n", message);
}

static void abort_run(const char *message) {
    print_error(message);
    report_abort(&report, message);
    process_abort();
}

static Status plan_and_run(Comm *comm, const Host *host, Options *options,
                           const OutputLock *output) {
    const Provenance stored = output->previous.provenance;
    Job *job = options_job(options);
    restart_restore_settings(options, stored, &comm->error);
    TRY(comm_check_error(comm));

    Plan plan;
    plan_make(comm, job, &plan);
    // If planning has failed and a setting has changed, the change is the more useful message.
    Error change = {0};
    if (restart_check_settings(options, &output->previous, &change) != OK) comm->error = change;

    Provenance provenance;
    options_describe(options, job, &provenance, &comm->error);
    if (comm_check_error(comm) == OK) run_plan(comm, host, &plan, output, provenance, &report);
    plan_release(&plan);
    return comm->error.status;
}

static void handle_request(Comm *comm, const Host *host, Options *options) {
    const Request request = options_request(options);
    if (request == REQUEST_HELP) {
        report.outcome = "help";
        if (comm->rank == 0) options_print_help(stdout);
    } else if (request == REQUEST_VERSION) {
        report.outcome = "version";
        if (comm->rank == 0) puts("eddywalk " EDDYWALK_VERSION);
    } else if (options_evaluate(comm, options) == OK) {
        report.has_settings = true;
        OutputLock output;
        if (output_lock_take(comm, options_job(options), &output) == OK)
            plan_and_run(comm, host, options, &output);
        output_lock_release(&output);
    }
}

int main(int argc, char **argv) {
    Host host = process_initialise();
    host.abort_handler = abort_run;
    Comm comm = comm_wrap(MPI_COMM_WORLD);
    Options *options;
    options_parse(&comm, argc, argv, &options);
    if (report_begin(&comm, options, &report) == OK && process_check_ranks(&comm) == OK)
        handle_request(&comm, &host, options);
    report_end(&comm, &report);
    options_destroy(options);
    fflush(stdout);
    if (comm.error.status != OK && comm.rank == 0) print_error(comm.error.message);
    if (comm.rank == 0) process_write_status(comm.error.status);
    MPI_Finalize();
    return (int)comm.error.status;
}
