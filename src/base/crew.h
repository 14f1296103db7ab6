// Some of a team's ranks, spread evenly through it, for a job that is too small for them all.
#pragma once

#include "base/team.h"

// The members are all the ranks, or a power of two.
typedef struct {
    int ranks, members;
} Crew;

// These three are not collective. A rank that is no member has the number -1, and an empty share.
static inline int crew_rank(Crew crew, int member) {
    return (int)((int64_t)member * crew.ranks / crew.members);
}

static inline int crew_member(Crew crew, int rank) {
    const int member = (int)(((int64_t)rank * crew.members + crew.ranks - 1) / crew.ranks);
    return crew_rank(crew, member) == rank ? member : -1;
}

static inline Range crew_share(Crew crew, int64_t total, int rank) {
    const int member = crew_member(crew, rank);
    return member >= 0 ? even_share(total, member, crew.members) : (Range){0, 0};
}

// The communicators of the crews that have been formed, by size. Zeroed, it is ready for use.
typedef struct {
    MPI_Comm comms[31];
    unsigned formed; // a bit for each
} Crews;

void crew_form(Team *team, Crews *crews, Crew crew);

// How many reals go to or come from each member, and where they start.
typedef struct {
    double *values;
    const int *counts, *firsts;
} CrewBlocks;

// Only the members take part.
void crew_exchange(Team *team, const Crews *crews, Crew crew, CrewBlocks sent, CrewBlocks received);

void crews_release(Crews *crews);
