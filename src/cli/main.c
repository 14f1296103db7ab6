// The eddywalk command.
#include "cli/process.h"
#include "cli/restart.h"
#include "options/help.h"
#include "run/run.h"

static Status plan_and_run(Team *team, const Host *host, Options *options,
                           const OutputLock *output) {
    const Provenance stored = output->previous.provenance;
    Job *job = options_job(options);
    restart_adopt(options, stored, &team->error);
    TRY(team_agree(team));

    Plan plan;
    plan_make(team, job, &plan);
    // A changed setting is the better explanation of a plan that has failed.
    Error change = {0};
    if (restart_check(options, stored, &change) != OK) team->error = change;

    Provenance provenance;
    options_describe(options, job, &provenance, &team->error);
    if (team_agree(team) == OK) run_plan(team, host, &plan, output, provenance);
    plan_release(&plan);
    return team->error.status;
}

static void serve(Team *team, const Host *host, Options *options) {
    const Request request = options_request(options);
    if (request == REQUEST_HELP && team->rank == 0) options_print_help(stdout);
    if (request == REQUEST_VERSION && team->rank == 0) puts("eddywalk " EDDYWALK_VERSION);
    if (request != REQUEST_RUN) return;
    OutputLock output;
    if (output_lock_take(team, options_job(options), &output) == OK)
        plan_and_run(team, host, options, &output);
    output_lock_release(&output);
}

int main(int argc, char **argv) {
    const Host host = process_begin();
    Team team = team_on(MPI_COMM_WORLD);
    Options *options;
    if (options_read(&team, argc, argv, &options) == OK) serve(&team, &host, options);
    options_destroy(options);
    fflush(stdout);
    if (team.error.status != OK && team.rank == 0)
        fprintf(stderr, "eddywalk: %s\n", team.error.message);
    if (team.rank == 0) process_leave_status(team.error.status);
    MPI_Finalize();
    return (int)team.error.status;
}
