#include "run/stopping.h"

enum { SOME_ARE_BUSY, SOME_ARE_STOPPING };

// A slow disk, and the time that files take to open and close on it.
static const double BYTES_A_SECOND = 2e8, OPENING_SECONDS = 0.1;

Stopping stopping_for(const Host *host, const Job *job, double state_bytes) {
    return (Stopping){
        .host = host, .job = job, .longest_save = OPENING_SECONDS + state_bytes / BYTES_A_SECOND};
}

void stopping_reset(Stopping *stopping) {
    stopping->checked = stopping->saved = MPI_Wtime();
}

static void relay_send(Stopping *stopping, bool busy) {
    Relay *relay = &stopping->relay;
    relay->news[SOME_ARE_BUSY] = busy;
    relay->news[SOME_ARE_STOPPING] = stopping->is_due;
    MPI_Iallreduce(MPI_IN_PLACE, relay->news, COUNT_OF(relay->news), MPI_INT, MPI_MAX, relay->comm,
                   &relay->request);
}

static void relay_listen(Stopping *stopping) {
    int arrived;
    MPI_Test(&stopping->relay.request, &arrived, MPI_STATUS_IGNORE);
    if (!arrived) return;
    stopping->is_due |= stopping->relay.news[SOME_ARE_STOPPING];
    relay_send(stopping, true);
}

void stopping_split(Stopping *stopping, const Team *team) {
    stopping->relay = (Relay){.is_open = true, .comm = team->comm};
    relay_send(stopping, true);
}

void stopping_rejoin(Stopping *stopping, Team *team) {
    Relay *relay = &stopping->relay;
    const double started = MPI_Wtime();
    while (relay->is_open) {
        MPI_Wait(&relay->request, MPI_STATUS_IGNORE); // NOLINT: the analyzer loses the request
        stopping->is_due |= relay->news[SOME_ARE_STOPPING];
        relay->is_open = relay->news[SOME_ARE_BUSY];
        if (relay->is_open) relay_send(stopping, false);
    }
    profile_current(&team->profile)->waiting += MPI_Wtime() - started;
}

// One more step and a checkpoint, with a margin, would not end in time.
static bool is_out_of_time(const Stopping *stopping, double now) {
    const double needed = 1.5 * (stopping->longest_step + stopping->longest_save);
    return stopping->job->max_walltime > 0 &&
           now - stopping->host->started + needed >= stopping->job->max_walltime;
}

Verdict stopping_check(Stopping *stopping, Team *group) {
    const double now = MPI_Wtime(), every = stopping->job->checkpoint_every;
    stopping->longest_step = max(stopping->longest_step, now - stopping->checked);
    stopping->checked = now;
    if (stopping->relay.is_open) relay_listen(stopping);
    int verdict = every > 0 && now - stopping->saved >= every ? SAVE : GO_ON;
    if (stopping->is_due || *stopping->host->stop_requested || is_out_of_time(stopping, now))
        verdict = SAVE_AND_STOP;
    team_reduce(group, &verdict, 1, MPI_INT, MPI_MAX);
    stopping->is_due = verdict == SAVE_AND_STOP;
    return (Verdict)verdict;
}

void stopping_saved(Stopping *stopping) {
    stopping->longest_save = max(stopping->longest_save, MPI_Wtime() - stopping->checked);
    stopping_reset(stopping);
}
