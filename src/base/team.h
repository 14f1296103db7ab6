// The ranks that work on one thing, with their error and their profile.
//
// Every function here is collective, and so is any function elsewhere that takes a Team, unless
// its header says otherwise. Such a function returns the same status on every rank: a failure on
// one rank is recorded in `error`, and team_agree() spreads it before the next exchange.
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
} Team;

// Not collective.
Team team_on(MPI_Comm comm);

// Gives every rank the error of the lowest rank that has one, and returns its status.
Status team_agree(Team *team);

// Reduces `count` values in place.
void team_reduce(Team *team, void *values, int64_t count, MPI_Datatype type, MPI_Op operation);
int64_t team_sum(Team *team, int64_t value);
double team_max(Team *team, double value);

// Copies rank 0's values to the others.
void team_broadcast(Team *team, double *values, int count);

// Replaces each value by its sum over the lower ranks.
void team_sum_before(Team *team, int64_t *values, int count);

// Collects `size` bytes from each rank, in rank order.
void team_gather_each(Team *team, const void *mine, void *all, size_t size);

// Collects each rank's items into `all`, in rank order, and counts them in `total`.
Status team_gather(Team *team, const void *mine, int64_t count, size_t size, Buffer *all,
                   int64_t *total);

// Completes an array of which each rank has filled in its own run; `runs` lists them by rank.
Status team_complete(Team *team, void *items, const Range *runs, size_t size);

// The same, where the runs are the even shares of `total` items.
Status team_complete_shares(Team *team, void *items, int64_t total, size_t size);

// Tells each rank how many items this one has for it.
void team_announce(Team *team, const int64_t *send_counts, int64_t *receive_counts);

// Delivers items that are packed in rank order. Only ranks with something to say exchange messages.
Status team_exchange(Team *team, const void *send, const int64_t *send_counts, void *receive,
                     const int64_t *receive_counts, size_t size);

// This rank's even share of `total` items. Not collective.
static inline Range team_share(const Team *team, int64_t total) {
    return even_share(total, team->rank, team->size);
}

// Some of a team's ranks, spread evenly through it, for a job that is too small for them all.
typedef struct {
    int ranks, members;
} RankSubset;

// A rank's share of `total` items; it is empty unless the rank is a member. Not collective.
static inline Range subset_share(RankSubset subset, int64_t total, int rank) {
    const int64_t before = ((int64_t)rank * subset.members + subset.ranks - 1) / subset.ranks;
    const int64_t after = ((int64_t)(rank + 1) * subset.members + subset.ranks - 1) / subset.ranks;
    const Range share = even_share(total, before, subset.members);
    return (Range){share.first, after > before ? share.count : 0};
}

// Completes an array of which each member has filled in its share.
Status subset_complete(Team *team, RankSubset subset, void *items, int64_t total, size_t size);

// Adds arithmetic, in τ, to the current phase. Not collective.
static inline void team_count_work(Team *team, double work) {
    profile_current(&team->profile)->work += work;
}
