// Theorems 6 and 7: ω = W + σ with σ = θ(x1, t) φ(-x2/ε). Then W vanishes on the wall, so particles
// carry it with no wall term, and σ is summed by quadrature. Nothing here is collective.
#pragma once

#include "flow/flow.h"
#include "particles/cells.h"

// φ is 1 down to ε/3 and 0 below 2ε/3. Each of those two thirds has `rows` rows of cells.
typedef struct {
    double epsilon;
    int64_t columns, rows;
    Bounds bounds;
    double probe_length, probe_time; // for the derivatives of θ
} Layer;

// With cells of at most the given size, under [low, high].
Layer layer_of(double epsilon, double low, double high, double width, double height, double dt);

// σ, and the source that W has beside G, averaged over a cell. u1 + i u2 is the velocity there.
double layer_vorticity(const Layer *layer, const Flow *flow, const Cell *cell, double t);
double layer_source(const Layer *layer, const Flow *flow, const Cell *cell, double t, double u1,
                    double u2);
