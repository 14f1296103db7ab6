// The ranks split into groups, and each group runs one replica after another at its own pace. When
// one runs out of replicas it calls a meeting, which the others come to after their present step.
// There the finished replicas join the summary, in order, and the next ones are dealt out.
#include "ensemble/ensemble.h"

#include <inttypes.h>
#include <string.h>

#include "driver/log.h"
#include "driver/resume.h"
#include "driver/time_loop.h"
#include "ensemble/ensemble_stats.h"
#include "ensemble/scheduler.h"

// Between saves of the summary, unless -checkpoint_every says otherwise.
static const double SAVE_SECONDS = 60;

// One group's part in a stage of the run.
typedef struct {
    Run *run;
    Summary *summary;
    int64_t end; // of the stage's replicas, counted from the job's first
    Comm comm;
    int number;
    TaskTable table;
    Assignment assignment;
    int64_t origin; // the replica at the start of the board
    Replica running, held[MAX_OUTSTANDING + 1];
    int held_count;
    double *saved; // when the summary was
} Group;

static bool is_running(const Group *group) {
    return group->running.simulation.solver;
}

static int64_t index_of(const Replica *replica) {
    return replica->number - replica->run->job->first_replica;
}

static bool is_save_due(const Group *group) {
    const double every = group->run->job->checkpoint_every;
    return MPI_Wtime() - *group->saved >= (every > 0 ? every : SAVE_SECONDS);
}

static Status start_next(Group *group) {
    Run *run = group->run;
    Replica *replica = &group->running;
    const int64_t index = group->origin + group->assignment.places[0], groups = group->table.groups;
    group->assignment.places[0] = group->assignment.places[1], group->assignment.count--;
    *replica =
        (Replica){.run = run, .comm = &group->comm, .number = run->job->first_replica + index};
    run->round.first = max(run->round.first, index - index % groups);
    run->round.count = min(groups, run->job->replicas - run->round.first);
    if (!replica_load(replica, LATEST) && !replica_load(replica, PREVIOUS)) {
        TRY(group->comm.error.status);
        TRY(replica_start(replica));
    }
    stopping_reset(&run->stopping);
    return OK;
}

// Runs replicas until there are no more in hand, or a meeting is called, or the run is to stop.
static Status work(Group *group) {
    Stopping *stopping = &group->run->stopping;
    while (!stopping->is_due && !stopping->must_meet) {
        if (!is_running(group) && group->assignment.count == 0) return OK;
        if (!is_running(group)) TRY(start_next(group));
        TRY(replica_advance(&group->running));
        if (!replica_is_finished(&group->running)) continue;
        replica_keep_record(&group->running);
        group->held[group->held_count++] = group->running;
        group->running = (Replica){0};
        if (group->assignment.some_wait || is_save_due(group) ||
            (group->assignment.count == 0 && group->assignment.some_remain))
            stopping_call_meeting(stopping);
    }
    return OK;
}

static void note_failure(Group *group, int64_t replica) {
    const Error *error = &group->comm.error;
    if (error->status != OK)
        fail(&group->run->comm->error, error->status, "replica %" PRId64 ": %s", replica,
             error->message);
}

// What has not joined the summary waits in its checkpoint.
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
    group->origin = summary_replicas(group->summary);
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

// Each batch has at most one replica of a group, which bounds the memory that it takes.
static Status pool_finished(Group *group) {
    const TaskTable *table = &group->table;
    for (int64_t place = 0; task_table_holder(table, place) >= 0;) {
        Replica *given = NULL;
        memset(table->loads, 0, (size_t)table->groups * sizeof *table->loads);
        for (int holder; (holder = task_table_holder(table, place)) >= 0 && !table->loads[holder]++;
             place++)
            for (int h = 0; h < group->held_count; h++)
                if (index_of(&group->held[h]) == group->origin + place) given = &group->held[h];
        TRY(summary_add(group->summary, given));
        if (!given) continue;
        replica_release(given);
        *given = group->held[--group->held_count];
    }
    return OK;
}

static Status save_summary_if_due(Group *group) {
    Stopping *stopping = &group->run->stopping;
    if (comm_sum(group->run->comm, is_save_due(group)) == 0) return OK;
    const double started = MPI_Wtime();
    TRY(summary_save(group->summary));
    *group->saved = MPI_Wtime();
    stopping->longest_save = max(stopping->longest_save, *group->saved - started);
    return OK;
}

// Returns whether the stage goes on.
static bool meet(Group *group, bool is_running_saved) {
    Run *run = group->run;
    Comm *comm = run->comm;
    const bool stops = fill_task_table(group, run->stopping.is_due);
    const bool goes_on = pool_finished(group) == OK && !stops &&
                         summary_replicas(group->summary) < group->end &&
                         save_summary_if_due(group) == OK;
    run->stopping.is_due = stops;
    if (goes_on) {
        group->assignment =
            task_table_assign(&group->table, summary_replicas(group->summary) - group->origin,
                              group->end - group->origin, group->number);
        return true;
    }
    note_failure(group, group->running.number);
    save_replicas(group, is_running_saved);
    comm_check_error(comm);
    return false;
}

static void work_and_meet(Group *group) {
    Run *run = group->run;
    for (bool is_running_saved = false; meet(group, is_running_saved);) {
        group->comm.profile = run->comm->profile;
        stopping_split(&run->stopping, run->comm);
        if (work(group) != OK) {
            replica_release(&group->running);
            run->stopping.is_due = true;
        }
        is_running_saved = run->stopping.is_due;
        profile_enter(&group->comm.profile, PHASE_OUTPUT);
        stopping_rejoin(&run->stopping, &group->comm);
        run->comm->profile = group->comm.profile;
    }
}

// Neighbouring ranks go together, since they share a node.
static Status run_stage(Summary *summary, int groups, int64_t end, double *saved) {
    Comm *comm = summary->run->comm;
    Group group = {summary->run, summary, end,
                   .number = (int)((int64_t)comm->rank * groups / comm->size), .saved = saved};
    MPI_Comm mpi_comm;
    MPI_Comm_split(comm->mpi_comm, group.number, comm->rank, &mpi_comm);
    group.comm = comm_wrap(mpi_comm);
    task_table_create(groups, &group.table, &comm->error);
    if (comm_check_error(comm) == OK) work_and_meet(&group);
    replica_release(&group.running);
    for (int h = 0; h < group.held_count; h++)
        replica_release(&group.held[h]);
    task_table_release(&group.table);
    MPI_Comm_free(&mpi_comm);
    return comm->error.status;
}

// A replica comes out the same on any number of ranks. So if the last ones would leave half the
// groups idle, they get a stage of their own, with larger groups.
static Status run_stages(Summary *summary) {
    Run *run = summary->run;
    double saved = MPI_Wtime();
    while (summary_replicas(summary) < run->job->replicas && !run->stopping.is_due) {
        const int64_t left = run->job->replicas - summary_replicas(summary),
                      groups = min(run->plan->groups, left), last = left % groups;
        TRY(run_stage(summary, (int)groups, run->job->replicas - (2 * last <= groups ? last : 0),
                      &saved));
    }
    return OK;
}

static void say_where_it_restarts(const Summary *summary) {
    const Run *run = summary->run;
    const int64_t kept = summary_replicas(summary);
    if (kept == 0 && run->previous->provenance.count == 0) return;
    log_line(run->comm, "restart     with %" PRId64 " replicas done", kept);
    if (kept < run->previous->replicas)
        log_warning(run->comm,
                    "no checkpoint holds the %" PRId64 " replicas of '%s' up to this -t_end, so "
                    "they run again; the file stays as it is until they have",
                    run->previous->replicas, run->job->output);
}

// The replicas that have finished are saved even if another has failed.
static void run_and_save(Summary *summary) {
    Comm *comm = summary->run->comm;
    run_stages(summary);
    const Error failure = comm->error;
    comm->error = (Error){0};
    // A shortage of memory can strike between the pools.
    if (summary->pools[POOL_OF_HISTORY].replicas == summary_replicas(summary))
        summary_save(summary);
    if (failure.status != OK) comm->error = failure;
}

Status run_ensemble(Run *run, bool *finished) {
    replica_flow_note_options(run);
    Summary summary;
    if (summary_begin(run, &summary) == OK) {
        say_where_it_restarts(&summary);
        run_and_save(&summary);
    }
    *finished = summary_replicas(&summary) == run->job->replicas;
    summary_release(&summary);
    return run->comm->error.status;
}
