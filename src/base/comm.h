// The ranks that work on one thing, with their error and their profile.
//
// Every function here is collective, and so is any function elsewhere that takes a Comm, unless
// its header says otherwise. Such a function returns the same status on every rank.
//
// A failure on one rank is recorded in `error`. That rank then keeps in step with the others, as if
// it had no particles, until a function here that returns a Status spreads the error.
#pragma once

#include <mpi.h>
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
    // In τ: what this rank's particles have cost since they were sorted, beyond what all particles
    // do. The next sort gives it fewer of them.
    double load_weight;
} Comm;

// Not collective.
Comm comm_wrap(MPI_Comm mpi_comm);

// Gives every rank the error of the lowest rank that has one, and returns its status.
Status comm_check_error(Comm *comm);

// Reduces `count` values in place.
void comm_allreduce(Comm *comm, void *values, int64_t count, MPI_Datatype type, MPI_Op operation);
int64_t comm_sum(Comm *comm, int64_t value);
double comm_max(Comm *comm, double value);

// The same by MPI_SUM or MPI_MAX, and an agreement, in one collective. `values` has room for one
// more.
Status comm_allreduce_checked(Comm *comm, double *values, int64_t count, MPI_Op operation);

// A few whole numbers to add up and a few reals to take the greatest of, with an agreement.
enum { REDUCTION_LENGTH = 24 };

typedef struct {
    double sums[REDUCTION_LENGTH], maxima[REDUCTION_LENGTH];
    double failures;
} Reduction;

Status comm_allreduce_mixed(Comm *comm, Reduction *reduction);

// Copies rank 0's values to the others.
void comm_broadcast(Comm *comm, double *values, int count);

// The sum of `value` over the lower ranks.
int64_t comm_exscan(Comm *comm, int64_t value);

// Collects `size` bytes from each rank, in rank order.
void comm_allgather(Comm *comm, const void *mine, void *all, size_t size);

// Collects each rank's items into `all`, in rank order, and counts them in `total`.
Status comm_allgatherv(Comm *comm, const void *mine, int64_t count, size_t size, Buffer *all,
                       int64_t *total);

// Completes an array of which each rank has filled in its own run; `runs` lists them by rank.
Status comm_allgatherv_in_place(Comm *comm, void *items, const Range *runs, size_t size);

// The same for `total` reals, where the runs are the even shares. `values` has room for them alone.
void comm_allgather_blocks(Comm *comm, double *values, int64_t total);

// This rank's even share of `total` items. Not collective.
static inline Range comm_local_range(const Comm *comm, int64_t total) {
    return block_range(total, comm->rank, comm->size);
}

// Books a collective that began at the profile's time `started`. Not collective.
void comm_log_collective(Comm *comm, double started, double bytes);

// Adds arithmetic, in τ, to the current phase. Not collective.
static inline void comm_log_work(Comm *comm, double work) {
    profile_current(&comm->profile)->work += work;
}
