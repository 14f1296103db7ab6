// Theorems 6 and 7: ω = W + σ with σ = θ(x1, t) φ(-x2/ε). Then W vanishes on the wall, so particles
// carry it with no wall term, and σ is summed by quadrature.
#pragma once

#include "scheme/method.h"

// φ is 1 down to ε/3 and 0 below 2ε/3. Each of those two thirds has `rows` rows of cells. Zeroed,
// it stands for no layer.
typedef struct {
    double epsilon;
    int64_t columns, rows;
    Bounds bounds;
    double probe_length, probe_time; // for the derivatives of θ
} LiftingGrid;

// The ε of a method that has a layer. Not collective.
double lifting_epsilon(const Flow *flow, const Method *method);

// With cells of at most `width` by `height`. Not collective.
LiftingGrid lifting_grid_of(const Flow *flow, const Method *method, double width, double height);

typedef struct {
    Comm *comm;
    const Flow *flow;
    LiftingGrid grid;
    Cells cells;      // their amounts are W0 - ω0 = -σ at t = 0
    Particles points; // σ, on this rank's share of the cells
} Lifting;

// Borrows the team and the flow. Release the layer whatever the outcome.
Status lifting_create(Comm *comm, const Flow *flow, LiftingGrid grid, Lifting *layer);
void lifting_release(Lifting *layer);

// Gives the points σ's circulation at `time`, and returns them. Not collective.
const Particles *lifting_at(Lifting *layer, double time);

// Sets the source that W has beside G, integrated over each cell, on every rank. The points must
// hold the velocity at `time`.
Status lifting_source(const Lifting *layer, double time, double *amounts);
