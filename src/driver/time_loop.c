#include "driver/time_loop.h"

#include <inttypes.h>

#include "diagnostics/sum_error.h"
#include "driver/log.h"
#include "driver/resume.h"
#include "driver/warning_output.h"

static Status check_velocity(Replica *replica, int64_t last_step) {
    RunContext *run = replica->run;
    const Counters *now = simulation_counters(&replica->simulation);
    const double tolerance = solver_context(replica->simulation.solver)->method->velocity_tol;
    if (run->job->velocity_check == 0 ||
        now->step / run->job->velocity_check == last_step / run->job->velocity_check)
        return OK;
    double error;
    const Solution solution = solver_solution(replica->simulation.solver);
    TRY(measure_sum_error(&solution, &error));
    progress_pause(&run->progress);
    log_line(replica->comm, "velocity    error %.2e at step %" PRId64, error, now->step);
    if (error > tolerance)
        log_warning(replica->comm,
                    "at t = %g the velocity sum is %.2e wrong, above -velocity_tol %g; lower "
                    "that, or use -velocity direct",
                    now->time, error, tolerance);
    return OK;
}

// Each evaluator is logged only once, since the choice can alternate from step to step.
static void announce_evaluator(Replica *replica, double time) {
    RunContext *run = replica->run;
    const EvaluatorChoice evaluator = solver_evaluator(replica->simulation.solver);
    if (evaluator == EVALUATOR_AUTO || run->evaluators & 1U << evaluator) return;
    run->evaluators |= 1U << evaluator;
    progress_pause(&run->progress);
    log_line(run->comm, "velocity    %s, from t = %g", EVALUATOR_NAMES[evaluator], time);
}

static void announce_step(Replica *replica) {
    RunContext *run = replica->run;
    if (run->job->replicas > 1) return;
    progress_pause(&run->progress);
    log_line(run->comm, "time        dt %.4g, from t = %g",
             simulation_substep(&replica->simulation),
             simulation_counters(&replica->simulation)->time);
}

static void show_progress(Replica *replica, double time) {
    RunContext *run = replica->run;
    const Job *job = run->job;
    accuracy_warnings_print(run, &replica->simulation.monitor.warnings);
    const double done = (double)run->active_replicas.first +
                        (double)run->active_replicas.count * time / job->flow.t_end;
    if (job->replicas > 1)
        progress_update(&run->progress, done / (double)job->replicas,
                        "replica %" PRId64 " of %" PRId64 ", t = %.4g",
                        run->active_replicas.first + run->active_replicas.count, job->replicas,
                        time);
    else
        progress_update(
            &run->progress, done, "t = %.4g, %.0f particles", time,
            replica_row(
                replica,
                replica->row_count -
                    1)[record_find(&run->plan->layout.row, IN_HISTORY, "particles")->offset]);
}

// A longer run passes through this same state, so a checkpoint here lets the run be extended with
// identical bits. The result is complete without it, so a failure is only a warning.
static void save_for_extension(Replica *replica) {
    Comm *comm = replica->comm;
    if (replica_save(replica) == OK) return;
    progress_pause(&replica->run->progress);
    log_warning(comm, "the last checkpoint is missing, so a later -t_end would repeat work: %s",
                comm->error.message);
    comm->error = (Error){0};
}

static Status save_if_due(Replica *replica, OutputEvent event) {
    RunContext *run = replica->run;
    const bool is_due = stopping_check(&run->stopping, replica->comm);
    const bool at_last_regular_frame =
        event.has_frame && replica->frame_count == run->plan->schedule.regular_frames;
    if (is_due && !replica_is_finished(replica)) {
        TRY(replica_save(replica));
        stopping_saved(&run->stopping);
    } else if (at_last_regular_frame && replica->result) {
        save_for_extension(replica);
    }
    return OK;
}

static OutputEvent next_event(const Replica *replica, double time) {
    const Schedule *schedule = &replica->run->plan->schedule;
    const double dt = solver_context(replica->simulation.solver)->method->dt;
    return dt == replica->run->job->method.dt
               ? schedule_next(schedule, replica->frame_count, time)
               : schedule_next_for(schedule, replica->frame_count, time, dt);
}

Status replica_advance(Replica *replica) {
    RunContext *run = replica->run;
    const Counters *now = simulation_counters(&replica->simulation);
    if (replica->frame_count == 0)
        TRY(replica_record(replica, schedule_frame(&run->plan->schedule, 0)));
    // Averages that were added on a restart begin from the checkpoint.
    if (replica->averages.samples == 0 && now->time >= run->plan->schedule.sampling_from)
        TRY(replica_record(replica, (OutputEvent){now->time, .has_sample = true}));
    if (!replica_is_finished(replica)) TRY(replica_observe_steps(replica));
    show_progress(replica, now->time);
    while (!replica_is_finished(replica) && !run->stopping.must_stop && !run->stopping.must_sync) {
        const double before = now->time;
        const OutputEvent next = next_event(replica, before);
        const int64_t step = now->step;
        const double substep = simulation_substep(&replica->simulation);
        TRY(simulation_advance(&replica->simulation, next.time));
        run->steps += now->step - step;
        if (simulation_substep(&replica->simulation) != substep) announce_step(replica);
        announce_evaluator(replica, before);
        TRY(check_velocity(replica, step));
        TRY(replica_record(replica, next));
        show_progress(replica, next.time);
        TRY(save_if_due(replica, next));
    }
    return OK;
}
