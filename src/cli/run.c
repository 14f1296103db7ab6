#include "cli/run.h"

#include "driver/log.h"
#include "driver/profile_summary.h"
#include "driver/single_replica.h"
#include "ensemble/ensemble.h"

static void fill_samples(const void *context, int64_t replica, double *values) {
    const Job *job = context;
    job->random.sample(job->random.context, job_draw_of(job, replica), values);
}

static ResultSpec result_spec(const Plan *plan, const OutputLock *output) {
    return (ResultSpec){
        .path = output->result.text,
        .layout = &plan->layout,
        .frames = plan->schedule.frames,
        .rows = plan->schedule.rows,
        .with_particles = plan->job->output_particles,
        .with_batches = plan_has_batches(plan),
        .with_signals = plan_keeps_signals(plan),
        .samples = {plan->job->random.name_count, plan->job->random.names, fill_samples, plan->job},
        .replicas = {plan->job->first_replica, plan->job->replicas}};
}

static bool is_finished_already(const Job *job, const PreviousRun *previous) {
    return previous->finished && previous->replicas == job->replicas &&
           provenance_number(previous->provenance, "t_end") == job->flow.t_end;
}

static Status execute(RunContext *run) {
    Comm *comm = run->comm;
    const Job *job = run->job;
    bool finished = false;
    const Status status = (job->replicas > 1 ? run_ensemble : run_single)(run, &finished);
    progress_pause(&run->progress);
    TRY(status);
    TRY(profile_summarise(comm, run->steps, job->profile));
    if (!finished)
        return fail(&comm->error, STOPPED_EARLY,
                    "stopped early, with a checkpoint of '%s'; go on with -restart", job->output);
    log_line(comm, "finished    %s", job->output);
    return OK;
}

Status run_plan(Comm *comm, const Host *host, const Plan *plan, const OutputLock *output,
                Provenance provenance, Report *report) {
    const Job *job = plan->job;
    RunContext run = {.comm = comm,
                      .job = job,
                      .plan = plan,
                      .previous = &output->previous,
                      .spec = result_spec(plan, output),
                      .setup_warnings = plan->setup.warnings,
                      .stopping =
                          stopping_for(host, job, plan->memory.distributed * plan->groups / 2),
                      .progress = {.is_enabled = comm->rank == 0, .as_bar = host->on_terminal},
                      .active_replicas = {0, 1}};
    run.spec.provenance = provenance;
    run.spec.abort_handler = host->abort_handler;
    report->has_plan = true;
    report->plan = plan_sizes(plan, &run.spec);
    report->outcome = job->dry_run ? "dry_run" : "finished";
    if (!job->dry_run && is_finished_already(job, run.previous)) {
        const double dt = provenance_number(run.previous->provenance, "dt");
        if (dt != job->method.dt)
            return fail(&comm->error, BAD_INPUT,
                        "cannot restart '%s': -dt was %g and it is finished; give a later -t_end, "
                        "or choose another -output",
                        job->output, dt);
        report->outcome = "finished_already";
        log_line(comm, "'%s' is finished already; a later -t_end would extend it", job->output);
        return OK;
    }
    plan_print(comm, plan, &run.spec);
    if (job->dry_run) {
        settings_print(comm, provenance);
        return OK;
    }
    if (comm->rank == 0 && !output->lock.enforced)
        h5_check_usable_without_locks(output->result.text, &comm->error);
    TRY(comm_check_error(comm));
    TRY(output_clear_stale(comm, job, output));
    return execute(&run);
}
