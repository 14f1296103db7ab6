// The solver's insides, shared by the files that make up a step and by the measurements.
#pragma once

#include "particles/regroup.h"
#include "particles/seeding.h"
#include "scheme/solver.h"
#include "velocity/velocity.h"
#include "wall/layer.h"
#include "wall/slip.h"

// The sets that a step moves: those of the state, and those born at its start.
enum { BORN_OF_SOURCE = SET_COUNT, BORN_OF_WALL, MOVING_COUNT };

struct Solver {
    Team *team;
    Flow flow;
    Method method;
    int64_t replica;
    State state;

    // None of what follows outlives a step, except to save work.
    Particles born[MOVING_COUNT - SET_COUNT];
    Particles born_late;               // the source's second half, in a step of second order
    Particles predicted[MOVING_COUNT]; // Heun's first stage,
    Particles predicted_sheet;         // and the sheet that it needs
    Cells source;                      // G's cells, then the layer's
    int64_t first_layer_cell;
    double source_time; // for which G's amounts hold
    Layer layer;
    Particles layer_points; // σ, on this rank's share of the layer's cells
    Cells wall;
    Velocity *velocity;
    Evaluator evaluator;
    Regrouping regrouping;
    Slip slip;
    void *measuring;                   // working memory of the measurements,
    void (*release_measuring)(void *); // and how to free it
};

static inline bool solver_is_stratified(const Solver *solver) {
    return solver->method.scheme == SCHEME_STRATIFIED;
}

static inline Dice solver_dice(const Solver *solver, Purpose purpose) {
    return (Dice){solver->method.seed, (uint64_t)solver->replica,
                  (uint64_t)solver->state.counters.step, purpose};
}

static inline Law solver_law(const Solver *solver) {
    return method_law(&solver->flow, &solver->method);
}

static inline Particles *solver_moving(Solver *solver, int set) {
    return set < SET_COUNT ? &solver->state.sets[set] : &solver->born[set - SET_COUNT];
}

static inline Panels solver_panels(const Solver *solver) {
    const Counters *counters = &solver->state.counters;
    return (Panels){counters->wall_start, counters->wall_width, counters->wall_panels};
}

static inline Batch as_sources(const Particles *p) {
    return (Batch){p->count, p->x1, p->x2, p->gamma, NULL, NULL};
}

static inline Batch as_targets(const Particles *p) {
    return (Batch){p->count, p->x1, p->x2, NULL, p->u1, p->u2};
}

static inline Batch as_both(const Particles *p) {
    return (Batch){p->count, p->x1, p->x2, p->gamma, p->u1, p->u2};
}

// The batches whose sum is the vorticity between steps: the state's sets, and the layer.
enum { VORTICITY_BATCHES = SET_COUNT + 1 };
Status solver_vorticity(Solver *solver, Batch batches[VORTICITY_BATCHES]);

// The velocity at the targets among `batches`, with the stream. A sum that is not a step's own
// leaves the run unchanged.
Status solver_sum(Solver *solver, Batches batches, double time, bool for_step);

// Starts particles for factor × the cells' amounts, in the way of the solver's scheme. In the
// stratified scheme the wall absorbs them all, whatever `fate` says.
Status solver_seed(Solver *solver, const Cells *cells, double factor, Purpose purpose, Fate fate,
                   Particles *born);
