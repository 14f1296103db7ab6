// The points of every rank, gathered on each and sorted along a Z curve. The order depends on the
// points alone, so whatever is summed in it does not depend on the ranks.
#pragma once

#include "base/team.h"
#include "particles/bounds.h"
#include "velocity/law.h"

// Which pairs to sum, when a mesh has taken care of those inside a core.
typedef struct {
    enum { ALL_PAIRS, STRAYS_ON_CORE, ALL_ON_STRAYS } pairs;
    Bounds core;
} Selection;

// Zeroed, it is empty and ready for use.
typedef struct {
    Law law; // with a period shorter than 4δ made longer, by repeating the sources
    Batches batches;
    Selection selection;
    int64_t count;
    uint64_t *key;
    double *x1, *x2, *gamma; // folded into one period and below the wall; Γ = 0 if no source
    int64_t *home;           // where in the batches this rank wants its velocity, or NOT_MINE
    Buffer storage, unsorted, gathered;
} Cloud;

enum { NOT_MINE = -1 };

// `bounds` holds all the points once they are folded.
Status cloud_gather(Team *team, Cloud *cloud, const Law *law, Batches batches, Bounds bounds,
                    Selection selection);

// Sets the velocity of one of this rank's points, given F there and at its mirror image. What
// strays give the core is added to what the mesh has set.
void cloud_deliver(const Cloud *cloud, int64_t point, Complex field, Complex mirrored);

void cloud_release(Cloud *cloud);
