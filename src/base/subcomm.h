// Some of a team's ranks, spread evenly through it, for a job that is too small for them all.
#pragma once

#include "base/comm.h"

// The members are all the ranks, or a power of two.
typedef struct {
    int ranks, members;
} Subcomm;

// These three are not collective. A rank that is no member has the number -1, and an empty share.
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

// The communicators of the crews that have been formed, by size. Zeroed, it is ready for use.
typedef struct {
    MPI_Comm comms[31];
    unsigned formed; // a bit for each
} SubcommCache;

void subcomm_create(Comm *comm, SubcommCache *subcomm_cache, Subcomm subcomm);

// How many reals go to or come from each member, and where they start.
typedef struct {
    double *values;
    const int *counts, *firsts;
} AlltoallvBuffer;

// Only the members take part.
void subcomm_alltoallv(Comm *comm, const SubcommCache *subcomm_cache, Subcomm subcomm,
                       AlltoallvBuffer sent, AlltoallvBuffer received);

void subcomm_cache_release(SubcommCache *subcomm_cache);
