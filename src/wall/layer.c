#include "wall/layer.h"

Layer layer_of(double epsilon, double low, double high, double width, double height, double dt) {
    return (Layer){.epsilon = epsilon,
                   .columns = (int64_t)clamp(ceil((high - low) / width), 1, 1e9),
                   .rows = (int64_t)clamp(ceil(epsilon / 3 / height), 4, 1e9),
                   .bounds = {low, high, -2 * epsilon / 3, 0},
                   .probe_length = width / 16,
                   .probe_time = dt / 256};
}

// The cut-off function and its derivatives, averaged over a cell.
typedef struct {
    double value, slope, curvature;
} Cutoff;

static Cutoff cutoff_in(const Layer *layer, const Cell *cell) {
    const double s = -cell->x2 / layer->epsilon - 0.5, rows = (double)layer->rows;
    if (s < -1. / 6) return (Cutoff){1, 0, 0};
    const double variance = square(1 / (3 * rows)) / 12;
    // The divisor restores the first moment of φ'', which sets the wall's flux of vorticity.
    return (Cutoff){0.5 + 54 * s * (square(s) + 3 * variance) - 4.5 * s,
                    162 * (square(s) + variance) - 4.5, 324 * s / (1 - 1 / square(rows))};
}

double layer_vorticity(const Layer *layer, const Flow *flow, const Cell *cell, double t) {
    return field_at(&flow->theta, cell->x1, 0, t) * cutoff_in(layer, cell).value;
}

// g - G = ν θ φ''/ε² + u2 θ φ'/ε + φ (ν ∂1∂1θ - ∂t θ - u1 ∂1θ)
double layer_source(const Layer *layer, const Flow *flow, const Cell *cell, double t, double u1,
                    double u2) {
    const Field *field = &flow->theta;
    const double x1 = cell->x1, h = layer->probe_length, k = layer->probe_time;
    const double theta = field_at(field, x1, 0, t);
    const double left = field_at(field, x1 - h, 0, t), right = field_at(field, x1 + h, 0, t);
    const double slope = (right - left) / (2 * h);
    const double curvature = (right - 2 * theta + left) / square(h);
    const double rate =
        (4 * field_at(field, x1, 0, t + k) - field_at(field, x1, 0, t + 2 * k) - 3 * theta) /
        (2 * k);
    const Cutoff phi = cutoff_in(layer, cell);
    return theta * (flow->nu * phi.curvature / layer->epsilon + u2 * phi.slope) / layer->epsilon +
           phi.value * (flow->nu * curvature - rate - u1 * slope);
}
