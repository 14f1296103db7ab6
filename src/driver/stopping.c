#include "driver/stopping.h"

enum { SOME_ARE_BUSY, SOME_CALL };
enum { SAVE = 1, STOP = 2, MEET = 4 };

// A slow disk, and the time that files take to open and close on it.
static const double BYTES_A_SECOND = 2e8, OPENING_SECONDS = 0.1;

Stopping stopping_for(const Host *host, const Job *job, double state_bytes) {
    return (Stopping){
        .host = host, .job = job, .longest_save = OPENING_SECONDS + state_bytes / BYTES_A_SECOND};
}

void stopping_reset(Stopping *stopping) {
    stopping->checked = stopping->saved = MPI_Wtime();
}

static void barrier_post(Stopping *stopping, bool busy) {
    NonblockingBarrier *barrier = &stopping->barrier;
    barrier->news[SOME_ARE_BUSY] = busy;
    barrier->news[SOME_CALL] = barrier->calls || stopping->is_due;
    MPI_Iallreduce(MPI_IN_PLACE, barrier->news, COUNT_OF(barrier->news), MPI_INT, MPI_MAX,
                   barrier->mpi_comm, &barrier->request);
}

// All ranks close the relay at the same reduction.
static void barrier_continue(Stopping *stopping, bool busy) {
    NonblockingBarrier *barrier = &stopping->barrier;
    barrier->is_open = barrier->news[SOME_ARE_BUSY] && !barrier->news[SOME_CALL];
    if (barrier->is_open) barrier_post(stopping, busy);
}

// Returns whether a meeting has been called.
static bool barrier_test(Stopping *stopping) {
    int arrived;
    MPI_Test(&stopping->barrier.request, &arrived, MPI_STATUS_IGNORE);
    if (arrived) barrier_continue(stopping, true);
    return !stopping->barrier.is_open;
}

void stopping_split(Stopping *stopping, const Comm *comm) {
    stopping->barrier = (NonblockingBarrier){.is_open = true, .mpi_comm = comm->mpi_comm};
    stopping->must_meet = false;
    stopping->checked = MPI_Wtime();
    barrier_post(stopping, true);
}

void stopping_rejoin(Stopping *stopping, Comm *comm) {
    const double started = MPI_Wtime();
    while (stopping->barrier.is_open) {
        MPI_Wait(&stopping->barrier.request, MPI_STATUS_IGNORE); // NOLINT: the analyzer loses it
        barrier_continue(stopping, false);
    }
    profile_current(&comm->profile)->waiting += MPI_Wtime() - started;
}

// One more step and a checkpoint, with a margin, would not end in time.
static bool is_out_of_time(const Stopping *stopping, double now) {
    const double needed = 1.5 * (stopping->longest_step + stopping->longest_save);
    return stopping->job->max_walltime > 0 &&
           now - stopping->host->started + needed >= stopping->job->max_walltime;
}

bool stopping_check(Stopping *stopping, Comm *group) {
    const double now = MPI_Wtime(), every = stopping->job->checkpoint_every;
    stopping->longest_step = max(stopping->longest_step, now - stopping->checked);
    stopping->checked = now;
    unsigned verdict = every > 0 && now - stopping->saved >= every ? SAVE : 0;
    if (stopping->barrier.is_open && barrier_test(stopping)) verdict |= MEET;
    if (*stopping->host->stop_requested || is_out_of_time(stopping, now)) verdict |= SAVE | STOP;
    comm_allreduce(group, &verdict, 1, MPI_UNSIGNED, MPI_BOR);
    stopping->is_due = verdict & STOP;
    stopping->must_meet = verdict & MEET;
    return verdict & SAVE;
}

void stopping_saved(Stopping *stopping) {
    stopping->longest_save = max(stopping->longest_save, MPI_Wtime() - stopping->checked);
    stopping_reset(stopping);
}
