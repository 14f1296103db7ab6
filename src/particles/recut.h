// A set of particles is one sequence, cut into a run for each rank. The cuts fall between blocks,
// so that what is done block by block does not depend on them.
#pragma once

#include "base/mail.h"
#include "particles/particles.h"

enum { PARTICLE_BLOCK = 64 };

// A rank's run in the even cut of `total` particles, and the rank whose run holds a place. These
// two are not collective.
Range even_cut(const Team *team, int rank, int64_t total);
int even_cut_owner(const Team *team, int64_t place, int64_t total);

// A particle's index, doubled, plus 1 if it is negative.
typedef uint32_t Pick;

// How far ahead to fetch memory, when reading an array in the order of the curve.
enum { LOOK_AHEAD = 192, FITS_CACHES = 1 << 19 };

// A new sequence, of which each rank has picked a run from its own particles. Zeroed, it is ready
// for recut_reserve().
typedef struct {
    int64_t *firsts;   // of each rank's picks in the sequence, and then their total
    int64_t *cuts;     // the same for the runs that they are to hold
    int64_t *gathered; // room for three numbers of each rank
    double *edges;
    Buffer places, picks;
    Mailbox out, in;
} Recut;

static inline Range recut_picked(const Recut *recut, int rank) {
    return (Range){recut->firsts[rank], recut->firsts[rank + 1] - recut->firsts[rank]};
}

// Not collective. Agree next.
void recut_reserve(Team *team, Recut *recut);

// Sets `firsts` from each rank's count of picks, and cuts evenly.
void recut_count(Team *team, Recut *recut, int64_t count);

// Cuts so that the runs cost alike. `burdens` are the ranks' own, a `stride` apart. Not collective.
void recut_balance(const Team *team, Recut *recut, const int64_t *burdens, int stride);

// Makes room for the new runs. Not collective. Agree next.
void recut_prepare(Team *team, Recut *recut, Particles *particles);

// Replaces the particles by their new run. A `strength` above 0 becomes the |Γ| of each.
void recut_apply(Team *team, Recut *recut, double strength, Particles *particles);

// All of that, for a set that keeps its particles and their order.
Status recut_evenly(Team *team, Recut *recut, Particles *particles);

void recut_release(Recut *recut);
