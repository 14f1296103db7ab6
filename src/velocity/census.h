// What an evaluator needs to know about the points before it starts. Nothing in it but `mine` and
// `of_batch` depends on how the points are spread over the ranks.
#pragma once

#include "base/team.h"
#include "particles/bounds.h"
#include "velocity/law.h"

typedef struct {
    Bounds all, mine;              // folded into one period and below the wall
    Bounds of_batch[MOST_BATCHES]; // on this rank
    double points, sources, targets;
    double circulation_bound; // at least Σ|Γ|
} Census;

// At least Σ|Γ|, over all ranks.
double circulation_bound(Team *team, Batches batches);

// Fails if a position or a circulation is not finite.
Status census_take(Team *team, double period, Batches batches, Census *census);

// Up to about a thousand of the points, chosen by their coordinates alone.
typedef struct {
    double x1, x2;
    double neighbours; // an estimate of how many of all the points lie within δ of it
} Specimen;

typedef struct {
    Specimen *specimens;
    int64_t count;
    Buffer mine, all;
} Sample;

// A zeroed sample is ready for use.
Status sample_take(Team *team, Sample *sample, const Law *law, Batches batches,
                   const Census *census);

// A rectangle with round edges that holds all but the share `trim` of the sample on each side.
Status sample_core(const Sample *sample, double trim, double margin, Bounds *core, Error *error);

void sample_release(Sample *sample);
