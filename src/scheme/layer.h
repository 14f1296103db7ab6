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
} LayerGrid;

// The ε of a method that has a layer. Not collective.
double layer_epsilon(const Flow *flow, const Method *method);

// With cells of at most `width` by `height`. Not collective.
LayerGrid layer_grid_of(const Flow *flow, const Method *method, double width, double height);

typedef struct {
    Team *team;
    const Flow *flow;
    LayerGrid grid;
    Cells cells;      // their amounts are W0 - ω0 = -σ at t = 0
    Particles points; // σ, on this rank's share of the cells
} Layer;

// Borrows the team and the flow. Release the layer whatever the outcome.
Status layer_create(Team *team, const Flow *flow, LayerGrid grid, Layer *layer);
void layer_release(Layer *layer);

// Gives the points σ's circulation at `time`, and returns them. Not collective.
const Particles *layer_at(Layer *layer, double time);

// Sets the source that W has beside G, integrated over each cell, on every rank. The points must
// hold the velocity at `time`.
Status layer_source(const Layer *layer, double time, double *amounts);
