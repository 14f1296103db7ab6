// An MPI communicator with its error state and its profile, and the collectives on it.
//
// Every function here is collective, and so is any function elsewhere that takes a Comm, unless its
// header says otherwise. Such a function returns the same status on every rank.
//
// A failure on one rank is recorded in `error`. That rank goes on calling the same collectives as
// the others, as if it had no particles, until a function here that returns a Status propagates the
// error to all ranks.
#pragma once

#include <mpi.h>
#include <signal.h>
#include <stdint.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "base/profile.h"

typedef struct {
    MPI_Comm mpi_comm; // borrowed
    int rank, size;
    Error error;
    Profile profile;
    // The extra work, in τ (base/cost_model.h), that this rank's particles have caused since the
    // last sort, beyond what every particle costs. The next sort gives a rank with a higher load
    // fewer particles.
    double load_weight;
    // While work may be abandoned, this points to a flag that a signal sets. It is NULL on all
    // ranks or on none.
    const volatile sig_atomic_t *interrupt;
} Comm;

// Borrows `mpi_comm`. It is not collective.
Comm comm_wrap(MPI_Comm mpi_comm);

// Gives every rank the error of the lowest rank that has one, and returns its status.
Status comm_check_error(Comm *comm);

// Fails with STOPPED_EARLY if any rank's `interrupt` is set. Long work calls it now and then.
Status comm_check_interrupt(Comm *comm);

// Reduces `count` values in place.
void comm_allreduce(Comm *comm, void *values, int64_t count, MPI_Datatype type, MPI_Op operation);
int64_t comm_sum(Comm *comm, int64_t value);
double comm_max(Comm *comm, double value);

// Reduces in place by MPI_SUM or MPI_MAX, and checks for errors in the same collective. `values`
// must have room for `count` + 1 entries.
Status comm_allreduce_checked(Comm *comm, double *values, int64_t count, MPI_Op operation);

// Sums and maxima to be reduced in one collective. The sums must be integers, so that their order
// does not matter.
enum { REDUCTION_LENGTH = 24 };

typedef struct {
    double sums[REDUCTION_LENGTH], maxima[REDUCTION_LENGTH];
    double failures; // set by the reduction
} Reduction;

// Reduces in place, and checks for errors in the same collective.
Status comm_allreduce_mixed(Comm *comm, Reduction *reduction);

// Copies rank 0's values to the others.
void comm_broadcast(Comm *comm, double *values, int count);

// Returns the sum of `value` over the lower ranks (an exclusive scan).
int64_t comm_exscan(Comm *comm, int64_t value);

// Collects `size` bytes from each rank, in rank order.
void comm_allgather(Comm *comm, const void *local, void *all, size_t size);

// Collects each rank's items into `all`, in rank order, and counts them in `total`.
Status comm_allgatherv(Comm *comm, const void *local, int64_t count, size_t size, Buffer *all,
                       int64_t *total);

// Completes an array in which each rank has filled in its own range. `ranges` lists them by rank.
Status comm_allgatherv_in_place(Comm *comm, void *items, const Range *ranges, size_t size);

// Completes an array of `total` reals in which each rank has filled in its comm_local_range().
void comm_allgather_blocks(Comm *comm, double *values, int64_t total);

// Returns this rank's range in the even block partition of `total` items. It is not collective.
static inline Range comm_local_range(const Comm *comm, int64_t total) {
    return block_range(total, comm->rank, comm->size);
}

// Records in the profile a collective that began at the time `started`. It is not collective.
void comm_log_collective(Comm *comm, double started, double bytes);

// Records arithmetic work, in τ, for the current phase. It is not collective.
static inline void comm_log_work(Comm *comm, double work) {
    profile_current(&comm->profile)->work += work;
}
