// What tells one scheme from another: where particles start, and what becomes of them after a move.
// step.c is the step that they share.
#pragma once

#include "flow/quadrature.h"
#include "particles/sort_resample.h"
#include "scheme/context.h"
#include "scheme/paper/lifting.h"

// How the wall acts on a particle: through a twin of opposite sign at its mirror image, by
// absorbing it, or not at all. A scheme may absorb in place of twinning, which has the same mean.
typedef enum { TREATMENT_TWIN, TREATMENT_ABSORB, TREATMENT_NONE } WallTreatment;

// Circulation that is to become particles: `factor` times the amounts of the cells.
typedef struct {
    const Cells *cells;
    double factor;
    Purpose purpose;
    WallTreatment treatment;
} Birth;

// The side of the squares, in the sort after a step of `dt`, within which opposite signs may
// cancel. Cancelling acts as extra diffusion where ω changes sign. That bias goes as the square of
// the reach over a step's diffusion, so the reach is kept short.
static inline double sorting_reach(const StepContext *context, double dt) {
    return min(sqrt(2 * context->flow->nu * dt), context->method->blob) / 5;
}

// The functions that take a context are collective, and the others are not.
typedef struct {
    unsigned extras;        // the optional properties that its particles have
    bool distributes_cells; // each rank has a run of a field's cells, rather than all

    // Fills in what the boundary needs to know of the scheme.
    void (*fit_boundary)(const Flow *flow, const Method *method, BoundarySetup *setup);

    // The cells of the layer of Theorems 6 and 7; none if the method has no layer.
    LiftingGrid (*lifting_grid)(const Flow *flow, const Method *method);

    // Sets `cells` to a field's circulation at `time`. They are empty, or as the last call for that
    // field left them. `leaves` is working memory.
    Status (*sample)(const StepContext *context, const VorticityField *field, double time,
                     Leaves *leaves, Cells *cells);

    // Starts the carried particles from the cells of the whole initial state.
    Status (*start)(const StepContext *context, const Cells *cells, Sorter *sorter,
                    Particles *carried);

    // Replaces `born` by this rank's share of the particles of a birth. It may leave a failure to
    // be agreed.
    Status (*seed)(const StepContext *context, Birth birth, Particles *born);

    // Fills empty `cells` with the circulation that θ adds in unit time, if the scheme brings θ in
    // by itself. May be NULL.
    Status (*wall_term)(const StepContext *context, const BoundaryState *wall, Cells *cells);

    // Sees the census of the carried particles, and then of the others that will join them in this
    // step. Not collective. May be NULL.
    void (*before_move)(const StepContext *context, const GlobalCount *sets, int count);

    // Tidies the particles after a step of `dt`, and drops those that are not within `kept`.
    Status (*after_move)(const StepContext *context, double dt, Bounds kept, Sorter *sorter,
                         Particles *carried);
} Scheme;
