#include "driver/replica.h"

#include "driver/replica_options.h"
#include "driver/sort_by_label.h"
#include "driver/warning_output.h"

static void release_solver(Replica *replica) {
    simulation_release(&replica->simulation);
    replica_flow_destroy(replica->own_flow);
    replica->own_flow = NULL;
}

static Panelling panelling_of(const Flow *flow) {
    return (Panelling){flow->domain.solids, flow->surfaces};
}

// `archive` may be NULL.
static Status create_own_flow(Replica *replica, Archive *archive) {
    const Plan *plan = replica->run->plan;
    Comm *comm = replica->comm;
    TRY(replica_flow_draw(comm, &plan->given, job_draw_of(plan->job, replica->number), true,
                          &replica->own_flow));
    ReplicaFlow *own = replica->own_flow;
    if (archive) replica_options_serialize(&own->job, archive);
    TRY(replica_flow_resolve(comm, own, plan->watched));
    replica->setup_warnings = own->setup.warnings;
    if (own->job.flow.surfaces && plan->job->flow.surfaces)
        panel_map_build(panelling_of(&own->job.flow), panelling_of(&plan->job->flow),
                        plan->layout.side, &own->panel_map, &comm->error);
    return comm_check_error(comm);
}

static Status create_simulation(Replica *replica, Archive *archive) {
    const Plan *plan = replica->run->plan;
    const Job *job = plan->job;
    if (job_varies(job)) TRY(create_own_flow(replica, archive));
    const Job *own = replica->own_flow ? &replica->own_flow->job : job;
    const MonitorSetup watched = {job->replicas, job_grid_bounds(job), plan->grid_is_chosen};
    // After a short set-up, a signal still leaves time for a step and a checkpoint.
    if (plan_has_long_setup(plan))
        replica->comm->interrupt = replica->run->stopping.host->stop_requested;
    const Status status = simulation_create(replica->comm, &own->flow, &own->method,
                                            replica->number, watched, &replica->simulation);
    replica->comm->interrupt = NULL;
    return status;
}

void replica_keep_record(Replica *replica) {
    if (replica->run->plan->layout.has_averages)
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
    interval_means_release(&replica->interval_means);
    *replica = (Replica){.run = replica->run, .comm = replica->comm, .number = replica->number};
}

Status replica_clear(Replica *replica, Archive *archive) {
    const Plan *plan = replica->run->plan;
    Comm *comm = replica->comm;
    replica_release(replica);
    profile_enter(&comm->profile, PHASE_SETUP);
    const int64_t frames = replica_keeps_frames(replica) ? plan->schedule.frames : 1;
    replica->frames = allocate(&comm->error, frames * plan->layout.frame.length, sizeof(double));
    replica->row_capacity = plan->schedule.rows;
    replica->rows =
        allocate(&comm->error, replica->row_capacity * plan->layout.row.length, sizeof(double));
    replica->means = allocate(&comm->error, plan->layout.averages.length, sizeof(double));
    TRY(comm_check_error(comm));
    TRY(interval_means_create(comm, &plan->layout, &replica->interval_means));
    if (plan->layout.has_averages)
        TRY(averages_create(comm, plan->job->average_from, &plan->layout, &replica->averages));
    return create_simulation(replica, archive);
}

Status replica_start(Replica *replica) {
    TRY(replica_clear(replica, NULL));
    return simulation_start(&replica->simulation);
}

Status replica_update_result(Replica *replica) {
    TRY(accuracy_warnings_record(replica->run, &replica->simulation.monitor.warnings,
                                 replica->result));
    if (replica->averages.duration > 0) {
        averages_read(replica->comm, &replica->averages, replica->means);
        result_set_averages(replica->result, replica->averages.latest_time,
                            own_values(replica->means));
    }
    return result_add_history(replica->result, own_values(replica->rows), replica->row_count);
}

static Status add_frame(Replica *replica, double time, const Particles sets[SET_COUNT]) {
    TRY(result_add_frame(replica->result, time, own_values(replica->frames)));
    return replica->run->job->output_particles ? result_add_particles(replica->result, sets) : OK;
}

static Status write_frame(Replica *replica, double time) {
    Result *result = replica->result;
    profile_enter(&replica->comm->profile, PHASE_OUTPUT);
    const Particles *sets = solver_solution(replica->simulation.solver).population->sets;
    Particles sorted[SET_COUNT] = {0};
    const bool sorts = plan_sorts_particles(replica->run->plan);
    if (!sorts || sort_by_label(replica->comm, sets, sorted) == OK)
        add_frame(replica, time, sorts ? sorted : sets);
    particles_release(sorted);
    TRY(replica->comm->error.status);
    TRY(replica_update_result(replica));
    // An earlier run's result stays in its place until this one has caught up with it.
    return replica->frame_count < replica->run->previous->frames ? OK : result_publish(result);
}

static Status add_step(void *context, const Solution *solution) {
    Replica *replica = context;
    return interval_means_add_step(&replica->interval_means, &replica->simulation.diagnostics,
                                   solution);
}

Status replica_observe_steps(Replica *replica) {
    Simulation *simulation = &replica->simulation;
    const Solution solution = solver_solution(simulation->solver);
    simulation->observer = (StepObserver){add_step, replica};
    return interval_means_resume(&replica->interval_means, &simulation->diagnostics, &solution,
                                 *replica_row(replica, replica->row_count - 1));
}

Status replica_record(Replica *replica, OutputEvent event) {
    const Solution solution = solver_solution(replica->simulation.solver);
    const OutputLayout *layout = &replica->run->plan->layout;
    Diagnostics *diagnostics = &replica->simulation.diagnostics;
    if (event.has_row) {
        double *row = replica_row(replica, replica->row_count);
        TRY(measure_history_row(diagnostics, &solution, layout, row));
        interval_means_complete_row(&replica->interval_means, row);
        replica->row_count++;
    }
    const int64_t slot = replica_keeps_frames(replica) ? replica->frame_count : 0;
    double *frame = event.has_frame ? replica->frames + slot * layout->frame.length : NULL;
    const PanelMap *map = replica->own_flow ? &replica->own_flow->panel_map : NULL;
    if (frame) TRY(measure_frame(diagnostics, &solution, layout, map, frame));
    if (event.has_sample) TRY(averages_add(&replica->averages, diagnostics, &solution, frame));
    if (!frame) return OK;
    replica->frame_count++;
    if (replica_is_finished(replica)) TRY(simulation_finish(&replica->simulation));
    return replica->result ? write_frame(replica, event.time) : OK;
}
