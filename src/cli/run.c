#include "cli/run.h"

#include "driver/log.h"
#include "driver/profile_summary.h"
#include "driver/single.h"
#include "ensemble/ensemble.h"

static ResultShape result_shape(const Plan *plan, const OutputLock *output) {
    return (ResultShape){.path = output->result.text,
                         .layout = &plan->layout,
                         .frames = plan->schedule.frames,
                         .rows = plan->schedule.rows,
                         .with_particles = plan->job->output_particles,
                         .replicas = {plan->job->first_replica, plan->job->replicas}};
}

static bool is_finished_already(const Job *job, const PreviousRun *previous) {
    return previous->finished && previous->replicas == job->replicas &&
           provenance_number(previous->provenance, "t_end") == job->flow.t_end;
}

static Status execute(Run *run) {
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
    Run run = {.comm = comm,
               .job = job,
               .plan = plan,
               .previous = &output->previous,
               .shape = result_shape(plan, output),
               .stopping = stopping_for(host, job, plan->memory.shared * plan->groups / 2),
               .progress = {.is_enabled = comm->rank == 0, .as_bar = host->on_terminal},
               .round = {0, 1}};
    run.shape.provenance = provenance;
    run.shape.abandon = host->abandon;
    report->has_plan = true;
    report->plan = plan_sizes(plan, &run.shape);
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
    plan_print(comm, plan, &run.shape);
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
