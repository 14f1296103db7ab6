// The points of every rank, gathered on each and sorted along a Z curve. The order depends on the
// points alone, so whatever is summed in it does not depend on the ranks.
#pragma once

#include "velocity/evaluator.h"

// Zeroed, it is empty and ready for use.
typedef struct {
    BiotSavart law; // with a period shorter than 4δ made longer, by repeating the sources
    Batches batches;
    Selection selection;
    int64_t count;
    union {
        uint64_t *key;     // along the Z curve
        SortKey *own_keys; // before the merge: those that sort this rank's points
    };
    double *x1, *x2, *gamma; // with x1 wrapped into one period; Γ = 0 if no source
    union {
        int64_t *home;       // where in the batches this rank wants its velocity, or NOT_MINE
        SortKey *spare_keys; // before the merge
    };
    Buffer storage, unsorted, sorted_runs;
} GatheredPoints;

enum { NOT_MINE = -1 };

// Gathers the points of `sum` that have a part in the selected pairs.
Status points_gather(const Sum *sum, Selection selection, GatheredPoints *gathered);

// Sets the velocity of one of this rank's points, given F there and at its mirror image. What
// strays give the core is added to what the mesh has set.
void gathered_deliver(const GatheredPoints *gathered, int64_t point, Complex field,
                      Complex mirrored);

void gathered_release(GatheredPoints *gathered);
