// The interface of a source term: what is prescribed of a population at t = 0, and what it gains in
// unit time, both as amounts in cells from which particles are seeded.
#pragma once

#include "particles/batch.h"
#include "particles/cells.h"
#include "scheme/context.h"

// How the flat wall acts on a particle: through a twin of opposite sign at its mirror image, by
// absorbing it, or not at all. A scheme may absorb in place of twinning, which has the same mean.
typedef enum { TREATMENT_TWIN, TREATMENT_ABSORB, TREATMENT_NONE } WallTreatment;

typedef struct SourceOps SourceOps;

// The first member of each source's own structure.
typedef struct {
    const SourceOps *ops;
    bool has_rate;    // it adds something after t = 0
    bool is_explicit; // its rate is known at the start of a step alone
    WallTreatment treatment;
    Purpose purposes[2]; // of the random numbers that seed it at the start and the end of a step
} Source;

// `rate` and `destroy` are needed, and the others may be NULL. Those that return a Status are
// collective.
struct SourceOps {
    // Fills empty `cells` with the amounts at t = 0.
    Status (*initial)(Source *source, Cells *cells);

    // Does the velocity sums that the rates at `count` ends of a step depend on. The last of them
    // is at the step's start, with the sources that the step's own sum will have.
    Status (*sum_velocity)(Source *source, const Instant *ends, int count);

    // Points `cells` to the amounts that are gained in unit time at one end of the step, which is 0
    // for its start. They last until the next call.
    Status (*rate)(Source *source, int end, double time, const Cells **cells);

    // Returns this rank's quadrature points for a part of the field that particles do not carry.
    Batch (*lifted_part)(Source *source, double time);

    void (*destroy)(Source *source);
};
