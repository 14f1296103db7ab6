#include "run/watch.h"

enum { SOME_ARE_BUSY, SOME_ARE_STOPPING };

// A slow disk, and the time that files take to open and close on it.
static const double BYTES_A_SECOND = 2e8, OPENING_SECONDS = 0.1;

Watch watch_for(const Host *host, const Job *job, double state_bytes) {
    return (Watch){
        .host = host, .job = job, .longest_save = OPENING_SECONDS + state_bytes / BYTES_A_SECOND};
}

void watch_reset(Watch *watch) {
    watch->checked = watch->saved = MPI_Wtime();
}

static void relay_send(Watch *watch, bool busy) {
    Relay *relay = &watch->relay;
    relay->news[SOME_ARE_BUSY] = busy;
    relay->news[SOME_ARE_STOPPING] = watch->stopping;
    MPI_Iallreduce(MPI_IN_PLACE, relay->news, COUNT_OF(relay->news), MPI_INT, MPI_MAX, relay->comm,
                   &relay->request);
}

static void relay_listen(Watch *watch) {
    int arrived;
    MPI_Test(&watch->relay.request, &arrived, MPI_STATUS_IGNORE);
    if (!arrived) return;
    watch->stopping |= watch->relay.news[SOME_ARE_STOPPING];
    relay_send(watch, true);
}

void watch_part(Watch *watch, const Team *team) {
    watch->relay = (Relay){.is_open = true, .comm = team->comm};
    relay_send(watch, true);
}

void watch_rejoin(Watch *watch, Team *team) {
    Relay *relay = &watch->relay;
    const double started = MPI_Wtime();
    while (relay->is_open) {
        MPI_Wait(&relay->request, MPI_STATUS_IGNORE); // NOLINT: the analyzer loses the request
        watch->stopping |= relay->news[SOME_ARE_STOPPING];
        relay->is_open = relay->news[SOME_ARE_BUSY];
        if (relay->is_open) relay_send(watch, false);
    }
    ledger_account(&team->ledger)->waiting += MPI_Wtime() - started;
}

// One more step and a checkpoint, with a margin, would not end in time.
static bool is_out_of_time(const Watch *watch, double now) {
    const double needed = 1.5 * (watch->longest_step + watch->longest_save);
    return watch->job->max_walltime > 0 &&
           now - watch->host->started + needed >= watch->job->max_walltime;
}

Verdict watch_check(Watch *watch, Team *group) {
    const double now = MPI_Wtime(), every = watch->job->checkpoint_every;
    watch->longest_step = greater(watch->longest_step, now - watch->checked);
    watch->checked = now;
    if (watch->relay.is_open) relay_listen(watch);
    int verdict = every > 0 && now - watch->saved >= every ? SAVE : GO_ON;
    if (watch->stopping || *watch->host->stop_requested || is_out_of_time(watch, now))
        verdict = SAVE_AND_STOP;
    team_reduce(group, &verdict, 1, MPI_INT, MPI_MAX);
    watch->stopping = verdict == SAVE_AND_STOP;
    return (Verdict)verdict;
}

void watch_saved(Watch *watch) {
    watch->longest_save = greater(watch->longest_save, MPI_Wtime() - watch->checked);
    watch_reset(watch);
}
