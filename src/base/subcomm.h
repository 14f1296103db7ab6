// Subcommunicators of ranks spread evenly through a communicator, for work that is too small to
// divide between all the ranks.
#pragma once

#include "base/comm.h"

// `ranks` is the parent's size. `members` equals it, or is a power of two.
typedef struct {
    int ranks, members;
} Subcomm;

// The next three functions are not collective. A rank that is not a member has the member number -1
// and an empty range.
static inline int subcomm_parent_rank(Subcomm subcomm, int member) {
    return (int)((int64_t)member * subcomm.ranks / subcomm.members);
}

static inline int subcomm_member(Subcomm subcomm, int rank) {
    const int member = (int)(((int64_t)rank * subcomm.members + subcomm.ranks - 1) / subcomm.ranks);
    return subcomm_parent_rank(subcomm, member) == rank ? member : -1;
}

static inline Range subcomm_local_range(Subcomm subcomm, int64_t total, int rank) {
    const int member = subcomm_member(subcomm, rank);
    return member >= 0 ? block_range(total, member, subcomm.members) : (Range){0, 0};
}

// Owns the MPI communicators created so far, indexed by log2 of their size. A zeroed cache is
// empty.
typedef struct {
    MPI_Comm comms[31];
    unsigned formed; // a bit for each that has been created
} SubcommCache;

// Creates the communicator unless it is cached. It is collective over `comm`.
void subcomm_create(Comm *comm, SubcommCache *cache, Subcomm subcomm);

// One side of an MPI_Alltoallv: the values, and each member's count and displacement.
typedef struct {
    double *values;
    const int *counts, *firsts;
} AlltoallvBuffer;

// It is collective over the members, and does nothing on other ranks.
void subcomm_alltoallv(Comm *comm, const SubcommCache *cache, Subcomm subcomm, AlltoallvBuffer sent,
                       AlltoallvBuffer received);

void subcomm_cache_release(SubcommCache *cache);
