#include "driver/replica.h"

#include "driver/sort_by_label.h"
#include "driver/warning_output.h"

static void release_solver(Replica *replica) {
    solver_destroy(replica->solver);
    diagnostics_release(&replica->diagnostics);
    replica->solver = NULL;
    replica->diagnostics = (Diagnostics){0};
}

void replica_keep_record(Replica *replica) {
    if (replica->run->plan->grid.has_averages)
        averages_read(replica->comm, &replica->averages, replica->means);
    release_solver(replica);
}

void replica_release(Replica *replica) {
    result_close(replica->result);
    release_solver(replica);
    free(replica->rows);
    free(replica->frames);
    free(replica->means);
    averages_release(&replica->averages);
    *replica = (Replica){.run = replica->run, .comm = replica->comm, .number = replica->number};
}

Status replica_clear(Replica *replica) {
    const Plan *plan = replica->run->plan;
    Comm *comm = replica->comm;
    replica_release(replica);
    profile_enter(&comm->profile, PHASE_SETUP);
    replica->monitor = (Monitor){(double)plan->job->replicas,
                                 job_grid_bounds(plan->job),
                                 {.watches_grid = plan->grid_is_chosen},
                                 &replica->diagnostics.fit};
    const int64_t frames = replica_keeps_frames(replica) ? plan->schedule.frames : 1;
    replica->frames = allocate(&comm->error, frames * frame_length(plan->grid), sizeof(double));
    replica->row_capacity = plan->schedule.rows;
    replica->rows =
        allocate(&comm->error, replica->row_capacity * row_length(plan->grid), sizeof(double));
    replica->means = allocate(&comm->error, averages_length(plan->grid), sizeof(double));
    TRY(comm_check_error(comm));
    if (plan->grid.has_averages)
        TRY(averages_create(comm, plan->job->average_from, plan->grid.x1, plan->grid.x2,
                            &replica->averages));
    return solver_create(comm, &plan->job->flow, &plan->job->method, replica->number,
                         &replica->solver);
}

Status replica_start(Replica *replica) {
    TRY(replica_clear(replica));
    TRY(solver_start(replica->solver));
    const Solution solution = solver_solution(replica->solver);
    return monitor_start(&replica->monitor, &solution);
}

Status replica_update_result(Replica *replica) {
    TRY(accuracy_warnings_record(replica->run, &replica->monitor.state.accuracy, replica->result));
    if (replica->averages.span.duration > 0) {
        averages_read(replica->comm, &replica->averages, replica->means);
        result_set_averages(replica->result, replica->averages.span.latest_time, replica->means,
                            NULL);
    }
    return result_add_history(replica->result, replica->rows, NULL, replica->row_count);
}

static Status add_frame(Replica *replica, double time, const Particles sets[SET_COUNT]) {
    TRY(result_add_frame(replica->result, time, replica->frames, NULL));
    return replica->run->job->output_particles ? result_add_particles(replica->result, sets) : OK;
}

static Status write_frame(Replica *replica, double time) {
    Result *result = replica->result;
    profile_enter(&replica->comm->profile, PHASE_OUTPUT);
    const State *state = solver_state(replica->solver);
    Particles sorted[SET_COUNT] = {0};
    const bool sorts = plan_sorts_particles(replica->run->plan);
    if (!sorts || sort_by_label(replica->comm, state, sorted) == OK)
        add_frame(replica, time, sorts ? sorted : state->sets);
    particles_release(sorted);
    TRY(replica->comm->error.status);
    TRY(replica_update_result(replica));
    // An earlier run's result stays in its place until this one has caught up with it.
    return replica->frame_count < replica->run->previous->frames ? OK : result_publish(result);
}

Status replica_record(Replica *replica, Moment moment) {
    const Solution solution = solver_solution(replica->solver);
    const OutputGrid grid = replica->run->plan->grid;
    if (moment.has_row) {
        double *row = replica_row(replica, replica->row_count);
        row[0] = moment.time;
        TRY(measure_totals(&replica->diagnostics, &solution, (Totals *)(row + 1),
                           row + FIRST_LOAD));
        if (grid.probes)
            TRY(measure_probes(&replica->diagnostics, &solution, grid.probes,
                               row + first_probe(grid)));
        replica->row_count++;
    }
    if (moment.has_sample) TRY(averages_add(&replica->averages, &replica->diagnostics, &solution));
    if (!moment.has_frame) return OK;
    const int64_t slot = replica_keeps_frames(replica) ? replica->frame_count : 0;
    const Frame frame = frame_in(replica->frames + slot * frame_length(grid), grid);
    TRY(measure_frame(&replica->diagnostics, &solution, grid.x1, grid.x2, &frame));
    replica->frame_count++;
    if (replica_is_finished(replica)) TRY(monitor_finish(&replica->monitor, &solution));
    return replica->result ? write_frame(replica, moment.time) : OK;
}
