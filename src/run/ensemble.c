// Replicas run in rounds. In each, the ranks split into groups, every group runs one
// replica, and the replicas join the summary. A replica comes out the same on any number of ranks,
// so each round splits them as suits it, and the last one leaves none idle.
#include "run/ensemble.h"

#include <inttypes.h>

#include "run/report.h"
#include "run/resume.h"
#include "run/summary.h"
#include "run/time_loop.h"

// Between saves of the summary, unless -checkpoint_every says otherwise.
static const double SAVE_SECONDS = 60;

typedef struct {
    MPI_Comm comm;
    int count, own;
} Groups;

// Neighbouring ranks go together, since they share a node.
static void split_into_groups(const Team *team, int count, Groups *groups) {
    if (count == groups->count) return;
    if (groups->count > 0) MPI_Comm_free(&groups->comm);
    groups->count = count;
    if (count == 0) return;
    groups->own = (int)((int64_t)team->rank * count / team->size);
    MPI_Comm_split(team->comm, groups->own, team->rank, &groups->comm);
}

static Status run_replica(Replica *replica) {
    if (!replica_load(replica, LATEST) && !replica_load(replica, PREVIOUS)) {
        TRY(replica->team->error.status);
        TRY(replica_start(replica));
    }
    return replica_advance(replica);
}

// Says whether all the replicas finished. If not, those that did wait in their checkpoints.
static bool run_side_by_side(Run *run, Replica *replica) {
    Team *team = run->team, *group = replica->team;
    group->profile = team->profile;
    stopping_split(&run->stopping, team);
    if (run_replica(replica) != OK) run->stopping.is_due = true;
    profile_enter(&group->profile, PHASE_OUTPUT);
    stopping_rejoin(&run->stopping, group);
    const bool finished = group->error.status == OK && replica_is_finished(replica);
    const bool all_finished = team_sum(team, !finished) == 0;
    if (finished && !all_finished) replica_save(replica);
    team->profile = group->profile;
    if (group->error.status != OK)
        fail(&team->error, group->error.status, "replica %" PRId64 ": %s", replica->number,
             group->error.message);
    return team_agree(team) == OK && all_finished;
}

static Status run_round(Summary *summary, Groups *groups) {
    Run *run = summary->run;
    const int64_t done = summary_replicas(summary);
    run->round = (Range){done, min(run->plan->groups, run->job->replicas - done)};
    split_into_groups(run->team, (int)run->round.count, groups);
    Team group = team_on(groups->comm);
    Replica replica = {
        .run = run, .team = &group, .number = run->job->first_replica + done + groups->own};
    if (run_side_by_side(run, &replica)) summary_add(summary, &replica);
    replica_release(&replica);
    return run->team->error.status;
}

static Status run_rounds(Summary *summary, Groups *groups) {
    Run *run = summary->run;
    const double every = run->job->checkpoint_every > 0 ? run->job->checkpoint_every : SAVE_SECONDS;
    double saved = MPI_Wtime();
    while (summary_replicas(summary) < run->job->replicas && !run->stopping.is_due) {
        if (team_max(run->team, MPI_Wtime() - saved) >= every) {
            const double started = MPI_Wtime();
            TRY(summary_save(summary));
            saved = MPI_Wtime();
            run->stopping.longest_save = max(run->stopping.longest_save, saved - started);
        }
        TRY(run_round(summary, groups));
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
    Groups groups = {0};
    run_rounds(summary, &groups);
    split_into_groups(team, 0, &groups);
    const Error failure = team->error;
    team->error = (Error){0};
    // A shortage of memory can strike between the two pools.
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
