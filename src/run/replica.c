#include "run/replica.h"

#include <inttypes.h>

#include "run/lineup.h"
#include "run/report.h"
#include "run/resume.h"

void replica_release(Replica *replica) {
    result_close(replica->result);
    if (replica->solver) solver_destroy(replica->solver);
    free(replica->rows);
    free(replica->frames);
    *replica = (Replica){.run = replica->run, .team = replica->team, .number = replica->number};
}

Status replica_clear(Replica *replica) {
    const Plan *plan = replica->run->plan;
    Team *team = replica->team;
    replica_release(replica);
    ledger_enter(&team->ledger, PHASE_SETUP);
    const int64_t frames = replica_keeps_frames(replica) ? plan->schedule.frames : 1;
    replica->frames = allocate(&team->error, frames * frame_length(plan->grid), sizeof(double));
    replica->row_capacity = plan->schedule.rows;
    replica->rows = allocate(&team->error, replica->row_capacity, sizeof(Row));
    TRY(team_agree(team));
    return solver_create(team, &plan->job->flow, &plan->job->method, replica->number,
                         &replica->solver);
}

Status replica_start(Replica *replica) {
    TRY(replica_clear(replica));
    return solver_start(replica->solver);
}

static Status add_frame(Replica *replica, double time, const Particles sets[SET_COUNT]) {
    TRY(result_add_frame(replica->result, time, replica->frames, NULL));
    return replica->run->job->output_particles ? result_add_particles(replica->result, sets) : OK;
}

static Status write_frame(Replica *replica, double time) {
    Result *result = replica->result;
    ledger_enter(&replica->team->ledger, PHASE_OUTPUT);
    const State *state = solver_state(replica->solver);
    Particles sorted[SET_COUNT] = {0};
    const bool sorts = plan_sorts_particles(replica->run->plan);
    if (!sorts || lineup_by_label(replica->team, state, sorted) == OK)
        add_frame(replica, time, sorts ? sorted : state->sets);
    particles_release(sorted);
    TRY(replica->team->error.status);
    TRY(result_add_history(result, replica->rows, NULL, replica->row_count));
    // An earlier run's result stays in its place until this one has caught up with it.
    return replica->frame_count < replica->run->earlier->frames ? OK : result_publish(result);
}

static Status record(Replica *replica, Moment moment) {
    if (moment.has_row) {
        Row *row = &replica->rows[replica->row_count];
        row->time = moment.time;
        TRY(measure_totals(replica->solver, &row->totals));
        replica->row_count++;
    }
    if (!moment.has_frame) return OK;
    const OutputGrid grid = replica->run->plan->grid;
    const int64_t slot = replica_keeps_frames(replica) ? replica->frame_count : 0;
    const Frame frame = frame_in(replica->frames + slot * frame_length(grid), grid);
    TRY(measure_frame(replica->solver, grid.x1, grid.x2, &frame));
    replica->frame_count++;
    return replica->result ? write_frame(replica, moment.time) : OK;
}

static Status check_velocity(Replica *replica) {
    Run *run = replica->run;
    const Counters *now = &solver_state(replica->solver)->counters;
    const double tolerance = run->job->method.velocity_tol;
    if (run->job->velocity_check == 0 || now->step % run->job->velocity_check != 0) return OK;
    double error;
    TRY(solver_check_velocity(replica->solver, &error));
    progress_pause(&run->progress);
    report_line(replica->team, "velocity    error %.2e at step %" PRId64, error, now->step);
    if (error > tolerance)
        report_warning(replica->team,
                       "at t = %g the velocity sum is %.2e wrong, above -velocity_tol %g; lower "
                       "that, or use -velocity direct",
                       now->time, error, tolerance);
    return OK;
}

// Each is named only once, since the choice can waver from step to step.
static void announce_evaluator(Replica *replica, double time) {
    Run *run = replica->run;
    const Evaluator evaluator = solver_evaluator(replica->solver);
    if (evaluator == EVALUATOR_AUTO || run->evaluators & 1U << evaluator) return;
    run->evaluators |= 1U << evaluator;
    progress_pause(&run->progress);
    report_line(run->team, "velocity    %s, from t = %g", EVALUATOR_NAMES[evaluator], time);
}

static void show_progress(Replica *replica, double time) {
    Run *run = replica->run;
    const Job *job = run->job;
    const double done =
        (double)run->round.first + (double)run->round.count * time / job->flow.t_end;
    if (job->replicas > 1)
        progress_update(&run->progress, done / (double)job->replicas,
                        "replica %" PRId64 " of %" PRId64 ", t = %.4g",
                        run->round.first + run->round.count, job->replicas, time);
    else
        progress_update(&run->progress, done, "t = %.4g, %.0f particles", time,
                        replica->rows[replica->row_count - 1].totals.particles);
}

// A longer run passes through this same state, so a checkpoint here lets it be extended to the bit.
// The run is whole without one.
static void save_for_extension(Replica *replica) {
    Team *team = replica->team;
    if (replica_save(replica) == OK) return;
    progress_pause(&replica->run->progress);
    report_warning(team, "the last checkpoint is missing, so a later -t_end would repeat work: %s",
                   team->error.message);
    team->error = (Error){0};
}

static Status save_if_due(Replica *replica, Moment moment) {
    Run *run = replica->run;
    const Verdict verdict = watch_check(&run->watch, replica->team);
    const bool at_last_regular_frame =
        moment.has_frame && replica->frame_count == run->plan->schedule.regular_frames;
    if (verdict != GO_ON && !replica_is_finished(replica)) {
        TRY(replica_save(replica));
        watch_saved(&run->watch);
    } else if (at_last_regular_frame && replica->result) {
        save_for_extension(replica);
    }
    return OK;
}

Status replica_advance(Replica *replica) {
    Run *run = replica->run;
    const Counters *now = &solver_state(replica->solver)->counters;
    watch_reset(&run->watch);
    if (replica->frame_count == 0)
        TRY(record(replica, (Moment){0, .has_row = true, .has_frame = true}));
    show_progress(replica, now->time);
    while (!replica_is_finished(replica) && !run->watch.stopping) {
        const double before = now->time;
        const Moment next = schedule_next(&run->plan->schedule, replica->frame_count, before);
        TRY(solver_step(replica->solver, next.time));
        run->steps++;
        announce_evaluator(replica, before);
        TRY(check_velocity(replica));
        TRY(record(replica, next));
        show_progress(replica, next.time);
        TRY(save_if_due(replica, next));
    }
    return OK;
}
