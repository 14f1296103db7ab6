// The interface of a scheme: where its particles start, and what becomes of them after a move.
// scheme/step.c is the time step that all schemes share.
#pragma once

#include "boundary/setup.h"
#include "boundary/wall_state.h"
#include "flow/quadrature.h"
#include "particles/sort_resample.h"
#include "scheme/population.h"

// A request to seed particles whose weights total `factor` times the amounts of the cells.
typedef struct {
    const Cells *cells;
    double factor;
    Purpose purpose;
    WallTreatment treatment;
} Birth;

// A request to integrate a field over cells.
typedef struct {
    const VorticityField *field;
    double time;
    bool is_initial; // it is the initial state, whose particles are all born at once
} FieldRequest;

// The size of a set of particles over all ranks.
typedef struct {
    int64_t count;
    double strongest; // the greatest magnitude of a weight
} GlobalCount;

// Returns the side of the squares within which opposite signs may cancel, in the sort after a step
// of `dt`. Cancellation acts as extra diffusion where the field changes sign. That bias grows as
// the square of the side divided by a step's diffusion length, so the side is kept short. It is not
// collective.
static inline double cancellation_size_for(const Population *population, double dt) {
    return min(sqrt(2 * population->diffusivity * dt), population->context->method->blob) / 5;
}

// The operations that return a Status are collective, and the others are not.
typedef struct {
    unsigned extras;        // the optional columns that its particles have
    bool distributes_cells; // each rank has a range of a field's cells, rather than all

    // Fills in what the boundary needs to know of the scheme.
    void (*fit_boundary)(const Flow *flow, const Method *method, BoundarySetup *setup);

    // Returns the greatest width and height of a cell of the lifting (scheme/paper/lifting.h),
    // whose cut-off function has the length `epsilon`.
    Complex (*lifting_cell)(const Method *method, double epsilon);

    // Makes the source by which the flat wall's θ enters, if the scheme brings θ in by itself, and
    // else returns NULL. A failure is left in the communicator's error. It may be NULL.
    Source *(*wall_source)(const StepContext *context, const WallState *wall);

    // Sets `cells` to the amounts of a field. They are empty, or as the last call for that field
    // left them. `leaves` is working memory.
    Status (*sample)(const Population *population, FieldRequest request, LeafCells *leaves,
                     Cells *cells);

    // Starts the carried particles from the cells of the whole initial state.
    Status (*start)(Population *population, const Cells *cells, Sorter *sorter);

    // Replaces `born` by this rank's part of the particles of a birth, with their origins. It may
    // leave a failure to be checked.
    Status (*seed)(Population *population, Birth birth, Particles *born);

    // Sees the counts of the carried particles, and then of the sets that will join them in this
    // step. It may be NULL.
    void (*before_move)(Population *population, const GlobalCount *sets, int count);

    // Sorts or resamples the carried particles after a step of `dt`, and drops those that are not
    // within `kept`.
    Status (*after_move)(Population *population, double dt, Bounds kept, Sorter *sorter);
} Scheme;
