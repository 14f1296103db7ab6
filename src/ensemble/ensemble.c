// The ranks are partitioned into groups, each of which runs one replica after another at its own
// pace. A group that runs out of work requests a synchronization, which the others join after their
// present step. The finished replicas are then added to the statistics in order, and the next ones
// are assigned.
#include "ensemble/ensemble.h"

#include <inttypes.h>
#include <string.h>

#include "driver/log.h"
#include "driver/resume.h"
#include "driver/time_loop.h"
#include "ensemble/ensemble_stats.h"
#include "ensemble/scheduler.h"

// The statistics are saved at this interval, unless -checkpoint_every gives another. Saving takes
// longer as the replicas' signals grow, and the interval then grows with it.
static const double SAVE_SECONDS = 60, INTERVAL_PER_SAVE = 20;

// The state of one group, for as long as one partition of the ranks lasts.
typedef struct {
    RunContext *run;
    EnsembleStats *stats;
    int64_t end; // the end of this partition's replicas, counted from the job's first
    Comm comm;
    int number;
    TaskTable table;
    Assignment assignment;
    int64_t origin; // the replica at the start of the task table
    Replica running, held[MAX_OUTSTANDING + 1];
    int held_count;
    double *saved; // the wall-clock time at which the statistics were last saved
} Group;

static bool is_running(const Group *group) {
    return group->running.simulation.solver;
}

static int64_t index_of(const Replica *replica) {
    return replica->number - replica->run->job->first_replica;
}

static bool is_save_due(const Group *group) {
    const double every = group->run->job->checkpoint_every;
    return MPI_Wtime() - *group->saved >=
           (every > 0 ? every
                      : max(SAVE_SECONDS, INTERVAL_PER_SAVE * group->run->stopping.longest_save));
}

static Status start_next(Group *group) {
    RunContext *run = group->run;
    Replica *replica = &group->running;
    const int64_t index = group->origin + group->assignment.places[0], groups = group->table.groups;
    group->assignment.places[0] = group->assignment.places[1], group->assignment.count--;
    *replica =
        (Replica){.run = run, .comm = &group->comm, .number = run->job->first_replica + index};
    run->active_replicas.first = max(run->active_replicas.first, index - index % groups);
    run->active_replicas.count = min(groups, run->job->replicas - run->active_replicas.first);
    if (!replica_load(replica, LATEST) && !replica_load(replica, PREVIOUS)) {
        TRY(group->comm.error.status);
        TRY(replica_start(replica));
    }
    stopping_reset(&run->stopping);
    return OK;
}

// Runs the assigned replicas until none is left, the groups must synchronize, or the run must stop.
static Status work(Group *group) {
    Stopping *stopping = &group->run->stopping;
    while (!stopping->must_stop && !stopping->must_sync) {
        if (!is_running(group) && group->assignment.count == 0) return OK;
        if (!is_running(group)) TRY(start_next(group));
        TRY(replica_advance(&group->running));
        if (!replica_is_finished(&group->running)) continue;
        replica_keep_record(&group->running);
        group->held[group->held_count++] = group->running;
        group->running = (Replica){0};
        // A lone group waits for no other, and so need not hold this record beside the next solver.
        if (group->table.groups == 1) return OK;
        if (group->assignment.some_wait || is_save_due(group) ||
            (group->assignment.count == 0 && group->assignment.some_remain))
            stopping_request_sync(stopping);
    }
    return OK;
}

static void note_failure(Group *group, int64_t replica) {
    const Error *error = &group->comm.error;
    if (error->status == OK) return;
    const RandomInputs none = {0},
                       *random = job_varies(group->run->job) ? &group->run->job->random : &none;
    fail(&group->run->comm->error, error->status, "%s: %s",
         random_inputs_name(random, (InputDraw){DRAW_OF_REPLICA, replica}).text, error->message);
}

// Writes a checkpoint of each replica that is not yet in the statistics.
static void save_replicas(Group *group, bool is_running_saved) {
    Comm *comm = group->run->comm;
    group->comm.profile = comm->profile;
    group->comm.error = (Error){0};
    for (int h = is_running(group) && !is_running_saved ? -1 : 0;
         h < group->held_count && group->comm.error.status == OK; h++) {
        Replica *replica = h < 0 ? &group->running : &group->held[h];
        replica_save(replica);
        note_failure(group, replica->number);
    }
    comm->profile = group->comm.profile;
}

// Returns whether the run is to stop.
static bool fill_task_table(Group *group, bool stops) {
    const TaskTable *table = &group->table;
    const int64_t count = table->length + table->groups + 1;
    group->origin = ensemble_stats_replicas(group->stats);
    memset(table->states, 0, (size_t)count * sizeof(double));
    for (int h = 0; h < group->held_count; h++)
        table->states[index_of(&group->held[h]) - group->origin] = HELD + group->number;
    if (is_running(group)) {
        table->states[index_of(&group->running) - group->origin] = RUNNING;
        table->progress[group->number] =
            1 + simulation_counters(&group->running.simulation)->time / group->run->job->flow.t_end;
    }
    table->states[count - 1] = stops;
    comm_allreduce(group->run->comm, table->states, count, MPI_DOUBLE, MPI_MAX);
    return table->states[count - 1] > 0;
}

// Adds the finished replicas to the statistics in order. A batch takes at most one replica from
// each group, which bounds its memory.
static Status add_finished(Group *group) {
    const TaskTable *table = &group->table;
    for (int64_t place = 0; task_table_holder(table, place) >= 0;) {
        Replica *given = NULL;
        memset(table->loads, 0, (size_t)table->groups * sizeof *table->loads);
        for (int holder; (holder = task_table_holder(table, place)) >= 0 && !table->loads[holder]++;
             place++)
            for (int h = 0; h < group->held_count; h++)
                if (index_of(&group->held[h]) == group->origin + place) given = &group->held[h];
        TRY(ensemble_stats_add(group->stats, given));
        if (!given) continue;
        replica_release(given);
        *given = group->held[--group->held_count];
    }
    return OK;
}

static Status save_stats_if_due(Group *group) {
    Stopping *stopping = &group->run->stopping;
    if (comm_sum(group->run->comm, is_save_due(group)) == 0) return OK;
    const double started = MPI_Wtime();
    TRY(ensemble_stats_save(group->stats));
    *group->saved = MPI_Wtime();
    stopping->longest_save = max(stopping->longest_save, *group->saved - started);
    return OK;
}

// Returns whether this partition has more work to do.
static bool synchronize(Group *group, bool is_running_saved) {
    RunContext *run = group->run;
    Comm *comm = run->comm;
    const bool stops = fill_task_table(group, run->stopping.must_stop);
    const bool goes_on = add_finished(group) == OK && !stops &&
                         ensemble_stats_replicas(group->stats) < group->end &&
                         save_stats_if_due(group) == OK;
    run->stopping.must_stop = stops;
    if (goes_on) {
        group->assignment =
            task_table_assign(&group->table, ensemble_stats_replicas(group->stats) - group->origin,
                              group->end - group->origin, group->number);
        return true;
    }
    note_failure(group, group->running.number);
    save_replicas(group, is_running_saved);
    comm_check_error(comm);
    return false;
}

static void work_and_synchronize(Group *group) {
    RunContext *run = group->run;
    for (bool is_running_saved = false; synchronize(group, is_running_saved);) {
        group->comm.profile = run->comm->profile;
        stopping_open_barrier(&run->stopping, run->comm);
        if (work(group) != OK) {
            replica_release(&group->running);
            run->stopping.must_stop = true;
            // A replica that was stopped during its set-up has not failed.
            if (group->comm.error.status == STOPPED_EARLY) group->comm.error = (Error){0};
        }
        is_running_saved = run->stopping.must_stop;
        profile_enter(&group->comm.profile, PHASE_OUTPUT);
        stopping_wait_barrier(&run->stopping, &group->comm);
        run->comm->profile = group->comm.profile;
    }
}

// Consecutive ranks form a group, since they are likely to be on one compute node.
static Status run_partition(EnsembleStats *stats, int groups, int64_t end, double *saved) {
    Comm *comm = stats->run->comm;
    Group group = {stats->run, stats, end,
                   .number = (int)((int64_t)comm->rank * groups / comm->size), .saved = saved};
    MPI_Comm mpi_comm;
    MPI_Comm_split(comm->mpi_comm, group.number, comm->rank, &mpi_comm);
    group.comm = comm_wrap(mpi_comm);
    task_table_create(groups, &group.table, &comm->error);
    if (comm_check_error(comm) == OK) work_and_synchronize(&group);
    replica_release(&group.running);
    for (int h = 0; h < group.held_count; h++)
        replica_release(&group.held[h]);
    task_table_release(&group.table);
    MPI_Comm_free(&mpi_comm);
    return comm->error.status;
}

// A replica gives the same bits on any number of ranks. So if the last replicas would leave half
// the groups idle, the ranks are repartitioned into larger groups for them.
static Status run_partitions(EnsembleStats *stats) {
    RunContext *run = stats->run;
    double saved = MPI_Wtime();
    while (ensemble_stats_replicas(stats) < run->job->replicas && !run->stopping.must_stop) {
        const int64_t left = run->job->replicas - ensemble_stats_replicas(stats),
                      groups = min(run->plan->groups, left), last = left % groups;
        TRY(run_partition(stats, (int)groups, run->job->replicas - (2 * last <= groups ? last : 0),
                          &saved));
    }
    return OK;
}

static void log_restart(const EnsembleStats *stats) {
    const RunContext *run = stats->run;
    const int64_t kept = ensemble_stats_replicas(stats);
    if (kept == 0 && run->previous->provenance.count == 0) return;
    log_line(run->comm, "restart     with %" PRId64 " replicas done", kept);
    if (kept < run->previous->replicas)
        log_warning(run->comm,
                    "no checkpoint holds the %" PRId64 " replicas of '%s' up to this -t_end, so "
                    "they run again; the file stays as it is until they have",
                    run->previous->replicas, run->job->output);
}

// The replicas that have finished are saved even if another has failed.
static void run_and_save(EnsembleStats *stats) {
    Comm *comm = stats->run->comm;
    run_partitions(stats);
    const Error failure = comm->error;
    comm->error = (Error){0};
    if (ensemble_stats_are_whole(stats)) ensemble_stats_save(stats);
    if (failure.status != OK) comm->error = failure;
}

Status run_ensemble(RunContext *run, bool *finished) {
    EnsembleStats stats;
    if (ensemble_stats_begin(run, &stats) == OK) {
        log_restart(&stats);
        run_and_save(&stats);
    }
    *finished = ensemble_stats_replicas(&stats) == run->job->replicas;
    ensemble_stats_release(&stats);
    return run->comm->error.status;
}
