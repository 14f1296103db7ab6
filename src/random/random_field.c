#include "random/random_field.h"

#include "base/memory.h"
#include "random/random.h"

// In correlation lengths: the weights are below 2e-8 beyond REACH.
static const double SPACING = 0.5, REACH = 3, MAX_DISTANCE = 1e9;

// A field whose length is this many periods is constant along x1 to 3e-9, as is any longer one.
static const double MAX_LENGTH_PER_PERIOD = 2;

// A period can shorten the spacing to a quarter of the length, which gives the widest window.
enum { MAX_WIDTH = 26, CACHE_SIDE = 128 };

typedef struct {
    double length, spacing;
    int64_t nodes; // in a period; 0 if there is none
    int width;     // the nodes that a point depends on
    double shrink; // the ratio of successive ratios of weights
    double scale;  // makes the variance 1
} LatticeAxis;

typedef struct {
    int32_t node[2];
    double value; // 0 if the entry is empty
} CachedNormal;

struct RandomField {
    RandomKey key;
    LatticeAxis axes[2];
    int64_t window_start[2];
    double window[MAX_WIDTH][MAX_WIDTH]; // the normals around the latest point, by x2 and x1
    // The window's columns, weighted along x2 for the latest point. A search along a row keeps
    // them.
    double sums[MAX_WIDTH], summed_x2;
    bool is_summed_for_slope;
    CachedNormal cache[CACHE_SIDE][CACHE_SIDE];
};

static LatticeAxis lattice_axis(double length, double period) {
    LatticeAxis axis = {length, .spacing = SPACING * length};
    double images = 1;
    if (period > 0 && period < 2 * MAX_DISTANCE * length) {
        axis.length = min(length, MAX_LENGTH_PER_PERIOD * period);
        axis.nodes = (int64_t)ceil(period / (SPACING * axis.length));
        axis.spacing = period / (double)axis.nodes;
        for (int m = 1; m * period < 2 * REACH * axis.length; m++)
            images += 2 * exp(-square(m * period / axis.length));
    }
    axis.width = 2 * (int)min(ceil(REACH * axis.length / axis.spacing), MAX_WIDTH / 2.0);
    axis.shrink = exp(-4 * square(axis.spacing / axis.length));
    // The squared weights sum to ∫exp(-4x²/L²) dx / h = √π L / 2h, times the images' correlation.
    axis.scale = sqrt(2 * axis.spacing / (sqrt(PI) * axis.length * images));
    return axis;
}

RandomField *random_field_create(FieldKey key, double length, double period, Error *error) {
    RandomField *field = allocate(error, 1, sizeof *field);
    if (!field) return NULL;
    field->key = (RandomKey){key.seed, key.replica, key.number, DRAW_FIELD};
    field->axes[0] = lattice_axis(length, period);
    field->axes[1] = lattice_axis(length, 0);
    field->window_start[0] = INT64_MAX;
    return field;
}

static double normal_at(RandomField *field, int64_t i, int64_t j) {
    if (field->axes[0].nodes > 0) i = cyclic(i, field->axes[0].nodes);
    CachedNormal *entry = &field->cache[cyclic(j, CACHE_SIDE)][cyclic(i, CACHE_SIDE)];
    if (entry->value == 0 || entry->node[0] != (int32_t)i || entry->node[1] != (int32_t)j) {
        const Draw draw = random_draw(field->key, (uint64_t)(uint32_t)i << 32 | (uint32_t)j);
        *entry =
            (CachedNormal){{(int32_t)i, (int32_t)j}, creal(normals_of(draw.bits[0], draw.bits[1]))};
    }
    return entry->value;
}

// Computes the weights of the nodes around x, or their derivatives, and returns the first node.
// The ratios of successive Gaussian weights form a geometric sequence.
static int64_t find_weights(const LatticeAxis *axis, double x, bool is_slope, double *weights) {
    const int64_t first = (int64_t)floor(x / axis->spacing) - axis->width / 2 + 1;
    const double rate = 2 * square(axis->spacing / axis->length),
                 offset = x / axis->spacing - (double)first;
    double weight = axis->scale * exp(-rate * square(offset)), ratio = exp(rate * (2 * offset - 1));
    for (int k = 0; k < axis->width; k++) {
        weights[k] = is_slope ? -2 * rate * (offset - k) / axis->spacing * weight : weight;
        weight *= ratio, ratio *= axis->shrink;
    }
    return first;
}

static void sum_columns(RandomField *field, int64_t first_column, double x2, bool is_slope) {
    const LatticeAxis *axes = field->axes;
    double weights[MAX_WIDTH];
    const int64_t start[2] = {first_column, find_weights(&axes[1], x2, is_slope, weights)};
    if (start[0] != field->window_start[0] || start[1] != field->window_start[1]) {
        memcpy(field->window_start, start, sizeof start);
        for (int j = 0; j < axes[1].width; j++)
            for (int i = 0; i < axes[0].width; i++)
                field->window[j][i] = normal_at(field, start[0] + i, start[1] + j);
    }
    memset(field->sums, 0, sizeof field->sums);
    for (int j = 0; j < axes[1].width; j++)
        for (int i = 0; i < axes[0].width; i++)
            field->sums[i] += weights[j] * field->window[j][i];
    field->summed_x2 = x2, field->is_summed_for_slope = is_slope;
}

double random_field_at(RandomField *field, double x1, double x2, FieldDerivative derivative) {
    const LatticeAxis *axes = field->axes;
    if (!(fabs(x1) < MAX_DISTANCE * axes[0].length && fabs(x2) < MAX_DISTANCE * axes[1].length))
        return NAN;
    double weights[MAX_WIDTH], value = 0;
    const int64_t first = find_weights(&axes[0], x1, derivative == FIELD_SLOPE_X1, weights);
    const bool is_slope = derivative == FIELD_SLOPE_X2;
    if (first != field->window_start[0] || x2 != field->summed_x2 ||
        is_slope != field->is_summed_for_slope)
        sum_columns(field, first, x2, is_slope);
    for (int i = 0; i < axes[0].width; i++)
        value += weights[i] * field->sums[i];
    return value;
}
