// The ranks split into groups, and each group runs one replica after another at its own pace. When
// one runs out of replicas it calls a meeting, which the others come to after their present step.
// There the finished replicas join the summary, in order, and the next ones are dealt out.
#include "run/ensemble.h"

#include <inttypes.h>
#include <string.h>

#include "run/queue.h"
#include "run/report.h"
#include "run/resume.h"
#include "run/summary.h"
#include "run/time_loop.h"

// Between saves of the summary, unless -checkpoint_every says otherwise.
static const double SAVE_SECONDS = 60;

// One group's part in a stage of the run.
typedef struct {
    Run *run;
    Summary *summary;
    int64_t end; // of the stage's replicas, counted from the job's first
    Team team;
    int number;
    Board board;
    Hand hand;
    int64_t origin; // the replica at the start of the board
    Replica running, held[MOST_OUTSTANDING + 1];
    int held_count;
    double *saved; // when the summary was
} Group;

static bool is_running(const Group *group) {
    return group->running.solver;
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
    const int64_t index = group->origin + group->hand.places[0], groups = group->board.groups;
    group->hand.places[0] = group->hand.places[1], group->hand.count--;
    *replica =
        (Replica){.run = run, .team = &group->team, .number = run->job->first_replica + index};
    run->round.first = max(run->round.first, index - index % groups);
    run->round.count = min(groups, run->job->replicas - run->round.first);
    if (!replica_load(replica, LATEST) && !replica_load(replica, PREVIOUS)) {
        TRY(group->team.error.status);
        TRY(replica_start(replica));
    }
    stopping_reset(&run->stopping);
    return OK;
}

// Runs replicas until there are no more in hand, or a meeting is called, or the run is to stop.
static Status work(Group *group) {
    Stopping *stopping = &group->run->stopping;
    while (!stopping->is_due && !stopping->must_meet) {
        if (!is_running(group) && group->hand.count == 0) return OK;
        if (!is_running(group)) TRY(start_next(group));
        TRY(replica_advance(&group->running));
        if (!replica_is_finished(&group->running)) continue;
        replica_keep_record(&group->running);
        group->held[group->held_count++] = group->running;
        group->running = (Replica){0};
        if (group->hand.some_wait || is_save_due(group) ||
            (group->hand.count == 0 && group->hand.some_remain))
            stopping_call_meeting(stopping);
    }
    return OK;
}

static void note_failure(Group *group, int64_t replica) {
    const Error *error = &group->team.error;
    if (error->status != OK)
        fail(&group->run->team->error, error->status, "replica %" PRId64 ": %s", replica,
             error->message);
}

// What has not joined the summary waits in its checkpoint.
static void save_replicas(Group *group, bool is_running_saved) {
    Team *team = group->run->team;
    group->team.profile = team->profile;
    group->team.error = (Error){0};
    for (int h = is_running(group) && !is_running_saved ? -1 : 0;
         h < group->held_count && group->team.error.status == OK; h++) {
        Replica *replica = h < 0 ? &group->running : &group->held[h];
        replica_save(replica);
        note_failure(group, replica->number);
    }
    team->profile = group->team.profile;
}

// Returns whether the run is to stop.
static bool fill_board(Group *group, bool stops) {
    const Board *board = &group->board;
    const int64_t count = board->length + board->groups + 1;
    group->origin = summary_replicas(group->summary);
    memset(board->states, 0, (size_t)count * sizeof(double));
    for (int h = 0; h < group->held_count; h++)
        board->states[index_of(&group->held[h]) - group->origin] = HELD + group->number;
    if (is_running(group)) {
        board->states[index_of(&group->running) - group->origin] = RUNNING;
        board->progress[group->number] =
            1 + solver_state(group->running.solver)->counters.time / group->run->job->flow.t_end;
    }
    board->states[count - 1] = stops;
    team_reduce(group->run->team, board->states, count, MPI_DOUBLE, MPI_MAX);
    return board->states[count - 1] > 0;
}

// Each batch has at most one replica of a group, which bounds the memory that it takes.
static Status pool_finished(Group *group) {
    const Board *board = &group->board;
    for (int64_t place = 0; board_holder(board, place) >= 0;) {
        Replica *given = NULL;
        memset(board->loads, 0, (size_t)board->groups * sizeof *board->loads);
        for (int holder; (holder = board_holder(board, place)) >= 0 && !board->loads[holder]++;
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
    if (team_sum(group->run->team, is_save_due(group)) == 0) return OK;
    const double started = MPI_Wtime();
    TRY(summary_save(group->summary));
    *group->saved = MPI_Wtime();
    stopping->longest_save = max(stopping->longest_save, *group->saved - started);
    return OK;
}

// Returns whether the stage goes on.
static bool meet(Group *group, bool is_running_saved) {
    Run *run = group->run;
    Team *team = run->team;
    const bool stops = fill_board(group, run->stopping.is_due);
    const bool goes_on = pool_finished(group) == OK && !stops &&
                         summary_replicas(group->summary) < group->end &&
                         save_summary_if_due(group) == OK;
    run->stopping.is_due = stops;
    if (goes_on) {
        group->hand = board_deal(&group->board, summary_replicas(group->summary) - group->origin,
                                 group->end - group->origin, group->number);
        return true;
    }
    note_failure(group, group->running.number);
    save_replicas(group, is_running_saved);
    team_agree(team);
    return false;
}

static void work_and_meet(Group *group) {
    Run *run = group->run;
    for (bool is_running_saved = false; meet(group, is_running_saved);) {
        group->team.profile = run->team->profile;
        stopping_split(&run->stopping, run->team);
        if (work(group) != OK) {
            replica_release(&group->running);
            run->stopping.is_due = true;
        }
        is_running_saved = run->stopping.is_due;
        profile_enter(&group->team.profile, PHASE_OUTPUT);
        stopping_rejoin(&run->stopping, &group->team);
        run->team->profile = group->team.profile;
    }
}

// Neighbouring ranks go together, since they share a node.
static Status run_stage(Summary *summary, int groups, int64_t end, double *saved) {
    Team *team = summary->run->team;
    Group group = {summary->run, summary, end,
                   .number = (int)((int64_t)team->rank * groups / team->size), .saved = saved};
    MPI_Comm comm;
    MPI_Comm_split(team->comm, group.number, team->rank, &comm);
    group.team = team_on(comm);
    board_create(groups, &group.board, &team->error);
    if (team_agree(team) == OK) work_and_meet(&group);
    replica_release(&group.running);
    for (int h = 0; h < group.held_count; h++)
        replica_release(&group.held[h]);
    board_release(&group.board);
    MPI_Comm_free(&comm);
    return team->error.status;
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
    report_line(run->team, "restart     with %" PRId64 " replicas done", kept);
    if (kept < run->previous->replicas)
        report_warning(run->team,
                       "no checkpoint holds the %" PRId64 " replicas of '%s' up to this -t_end, so "
                       "they run again; the file stays as it is until they have",
                       run->previous->replicas, run->job->output);
}

// The replicas that have finished are saved even if another has failed.
static void run_and_save(Summary *summary) {
    Team *team = summary->run->team;
    run_stages(summary);
    const Error failure = team->error;
    team->error = (Error){0};
    // A shortage of memory can strike between the pools.
    if (summary->pools[POOL_OF_HISTORY].replicas == summary_replicas(summary))
        summary_save(summary);
    if (failure.status != OK) team->error = failure;
}

Status run_ensemble(Run *run, bool *finished) {
    Summary summary;
    if (summary_begin(run, &summary) == OK) {
        say_where_it_restarts(&summary);
        run_and_save(&summary);
    }
    *finished = summary_replicas(&summary) == run->job->replicas;
    summary_release(&summary);
    return run->team->error.status;
}
