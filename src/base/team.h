// The ranks that work on one thing, with their error and their profile.
//
// Every function here is collective, and so is any function elsewhere that takes a Team, unless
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
    MPI_Comm comm; // borrowed
    int rank, size;
    Error error;
    Profile profile;
    // In τ: what this rank's particles have cost since they were sorted, beyond what all particles
    // do. The next sort gives it fewer of them.
    double burden;
} Team;

// Not collective.
Team team_on(MPI_Comm comm);

// Gives every rank the error of the lowest rank that has one, and returns its status.
Status team_agree(Team *team);

// Reduces `count` values in place.
void team_reduce(Team *team, void *values, int64_t count, MPI_Datatype type, MPI_Op operation);
int64_t team_sum(Team *team, int64_t value);
double team_max(Team *team, double value);

// The same by MPI_SUM or MPI_MAX, and an agreement, in one collective. `values` has room for one
// more.
Status team_reduce_and_agree(Team *team, double *values, int64_t count, MPI_Op operation);

// A few whole numbers to add up and a few reals to take the greatest of, with an agreement.
enum { TALLY_LENGTH = 14 };

typedef struct {
    double sums[TALLY_LENGTH], maxima[TALLY_LENGTH];
    double failures;
} Tally;

Status team_tally(Team *team, Tally *tally);

// Copies rank 0's values to the others.
void team_broadcast(Team *team, double *values, int count);

// The sum of `value` over the lower ranks.
int64_t team_sum_before(Team *team, int64_t value);

// Collects `size` bytes from each rank, in rank order.
void team_gather_each(Team *team, const void *mine, void *all, size_t size);

// Collects each rank's items into `all`, in rank order, and counts them in `total`.
Status team_gather(Team *team, const void *mine, int64_t count, size_t size, Buffer *all,
                   int64_t *total);

// Completes an array of which each rank has filled in its own run; `runs` lists them by rank.
Status team_complete(Team *team, void *items, const Range *runs, size_t size);

// The same for `total` reals, where the runs are the even shares. `values` has room for them alone.
void team_complete_shares(Team *team, double *values, int64_t total);

// This rank's even share of `total` items. Not collective.
static inline Range team_share(const Team *team, int64_t total) {
    return even_share(total, team->rank, team->size);
}

// Books a collective that began at the profile's time `started`. Not collective.
void team_count_collective(Team *team, double started, double bytes);

// Adds arithmetic, in τ, to the current phase. Not collective.
static inline void team_count_work(Team *team, double work) {
    profile_current(&team->profile)->work += work;
}
