#include "driver/stopping.h"

enum { SOME_ARE_BUSY, SOME_REQUEST };
enum { SAVE = 1, STOP = 2, SYNC = 4 };

// These describe a slow disk: its bandwidth, and the time to open and close a file.
static const double BYTES_PER_SECOND = 2e8, OPENING_SECONDS = 0.1;

Stopping stopping_for(const Host *host, const Job *job, double state_bytes) {
    return (Stopping){
        .host = host, .job = job, .longest_save = OPENING_SECONDS + state_bytes / BYTES_PER_SECOND};
}

void stopping_reset(Stopping *stopping) {
    stopping->checked = stopping->saved = MPI_Wtime();
}

static void barrier_post(Stopping *stopping, bool busy) {
    NonblockingBarrier *barrier = &stopping->barrier;
    barrier->flags[SOME_ARE_BUSY] = busy;
    barrier->flags[SOME_REQUEST] = barrier->is_requested || stopping->must_stop;
    MPI_Iallreduce(MPI_IN_PLACE, barrier->flags, COUNT_OF(barrier->flags), MPI_INT, MPI_MAX,
                   barrier->mpi_comm, &barrier->request);
}

// All ranks see the same result, and so close the barrier at the same reduction.
static void barrier_continue(Stopping *stopping, bool busy) {
    NonblockingBarrier *barrier = &stopping->barrier;
    barrier->is_open = barrier->flags[SOME_ARE_BUSY] && !barrier->flags[SOME_REQUEST];
    if (barrier->is_open) barrier_post(stopping, busy);
}

// Returns whether the barrier has closed, so that the groups must synchronize.
static bool barrier_test(Stopping *stopping) {
    int arrived;
    MPI_Test(&stopping->barrier.request, &arrived, MPI_STATUS_IGNORE);
    if (arrived) barrier_continue(stopping, true);
    return !stopping->barrier.is_open;
}

void stopping_open_barrier(Stopping *stopping, const Comm *comm) {
    stopping->barrier = (NonblockingBarrier){.is_open = true, .mpi_comm = comm->mpi_comm};
    stopping->must_sync = false;
    stopping->checked = MPI_Wtime();
    barrier_post(stopping, true);
}

void stopping_wait_barrier(Stopping *stopping, Comm *comm) {
    const double started = MPI_Wtime();
    while (stopping->barrier.is_open) {
        MPI_Wait(&stopping->barrier.request, MPI_STATUS_IGNORE); // NOLINT: the analyzer loses it
        barrier_continue(stopping, false);
    }
    profile_current(&comm->profile)->waiting += MPI_Wtime() - started;
}

// Says whether one more step and a checkpoint, with a margin, would exceed the wall-clock limit.
static bool is_out_of_time(const Stopping *stopping, double now) {
    const double needed = 1.5 * (stopping->longest_step + stopping->longest_save);
    return stopping->job->max_walltime > 0 &&
           now - stopping->host->started + needed >= stopping->job->max_walltime;
}

bool stopping_check(Stopping *stopping, Comm *group) {
    const double now = MPI_Wtime(), every = stopping->job->checkpoint_every;
    stopping->longest_step = max(stopping->longest_step, now - stopping->checked);
    stopping->checked = now;
    unsigned actions = every > 0 && now - stopping->saved >= every ? SAVE : 0;
    if (stopping->barrier.is_open && barrier_test(stopping)) actions |= SYNC;
    if (*stopping->host->stop_requested || is_out_of_time(stopping, now)) actions |= SAVE | STOP;
    comm_allreduce(group, &actions, 1, MPI_UNSIGNED, MPI_BOR);
    stopping->must_stop = actions & STOP;
    stopping->must_sync = actions & SYNC;
    return actions & SAVE;
}

void stopping_saved(Stopping *stopping) {
    stopping->longest_save = max(stopping->longest_save, MPI_Wtime() - stopping->checked);
    stopping_reset(stopping);
}
