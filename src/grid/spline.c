#include "grid/spline.h"

#include <string.h>

enum { BLOCK = 256 };

// The weights of the nodes at -1, 0, 1 and 2 for a point at 0 ≤ t < 1.
typedef double Quad __attribute__((vector_size(4 * sizeof(double))));
#define SPLINE_WEIGHTS(t)                                                                          \
    ((((Quad){-1. / 6, 0.5, -0.5, 1. / 6} * (t) + (Quad){0.5, -1, 0.5, 0}) * (t) +                 \
      (Quad){-0.5, 0, 0.5, 0}) *                                                                   \
         (t) +                                                                                     \
     (Quad){1. / 6, 2. / 3, 1. / 6, 0})

int64_t convenient_length(int64_t at_least) {
    static const int64_t STEPS[] = {4, 5, 6, 7};
    for (int64_t power = 2;; power *= 2)
        for (int s = 0; s < COUNT_OF(STEPS); s++)
            if (STEPS[s] * power >= at_least) return STEPS[s] * power;
}

// A coordinate in nodes. All ranks must round it alike, so this is the one formula for it.
static inline double in_nodes(double x, double origin, double per_spacing) {
    return (x - origin) * per_spacing;
}

static Range touched(double low, double high, double origin, double spacing) {
    const int64_t first = (int64_t)floor(in_nodes(low, origin, 1 / spacing)) - 1;
    return (Range){first, (int64_t)floor(in_nodes(high, origin, 1 / spacing)) + 3 - first};
}

Window spline_window(const Grid *grid, Bounds bounds) {
    if (bounds_empty(bounds)) return (Window){{0, 0}, {0, 0}};
    return (Window){touched(bounds.low1, bounds.high1, grid->x1, grid->h1),
                    touched(bounds.low2, bounds.high2, grid->x2, grid->h2)};
}

// Where a block of points lies in a window.
typedef struct {
    int32_t corner[BLOCK];   // the first of its 4 x 4 nodes
    double t1[BLOCK];        // how far along its cell
    double across[4][BLOCK]; // the weights of its rows
    double inside[BLOCK];    // 1 or 0
} Places;

HOT_LOOP static void locate(const Grid *grid, Bounds bounds, Window window,
                            const double *restrict x1, const double *restrict x2, int count,
                            Places *restrict places) {
    const double period = grid->period;
    const double origin1 = grid->x1, origin2 = grid->x2, per1 = 1 / grid->h1, per2 = 1 / grid->h2;
    const double first1 = (double)window.columns.first + 1, first2 = (double)window.rows.first + 1;
    const double stride = (double)window.columns.count;
    for (int i = 0; i < count; i++) {
        const double along = wrap(x1[i], period);
        const double across = x2[i];
        const double held1 = clamp(along, bounds.low1, bounds.high1);
        const double held2 = clamp(across, bounds.low2, bounds.high2);
        const double s1 = in_nodes(held1, origin1, per1), s2 = in_nodes(held2, origin2, per2);
        const double node1 = floor(s1), node2 = floor(s2);
        places->corner[i] = (int32_t)((node2 - first2) * stride + (node1 - first1));
        places->t1[i] = s1 - node1;
        const double t = s2 - node2, u = 1 - t, t_cubed = t * t * t * (1. / 6),
                     u_cubed = u * u * u * (1. / 6);
        places->across[0][i] = u_cubed;
        places->across[1][i] = u - 2 * u_cubed + t_cubed;
        places->across[2][i] = t - 2 * t_cubed + u_cubed;
        places->across[3][i] = t_cubed;
        places->inside[i] = ((held1 == along) & (held2 == across)) ? 1.0 : 0.0;
    }
}

// Adding ROUNDER rounds a share to a whole number, and leaves that number in the low bits.
// Neighbours on the curve mostly share a cell, so those are first summed in registers.
HOT_FUSED_LOOP static void deposit(const Places *places, const double *amount, int count,
                                   int64_t stride, double *nodes) {
    typedef uint64_t Bits __attribute__((vector_size(sizeof(Quad))));
    const Quad ROUNDER = {0x1.8p52, 0x1.8p52, 0x1.8p52, 0x1.8p52};
    for (int i = 0; i < count;) {
        const int32_t corner = places->corner[i];
        Bits sums[4] = {(Bits)ROUNDER, (Bits)ROUNDER, (Bits)ROUNDER, (Bits)ROUNDER};
        Bits surplus = {0};
        do {
            const Quad along = SPLINE_WEIGHTS(places->t1[i]) * amount[i];
            for (int j = 0; j < 4; j++)
                sums[j] += (Bits)(along * places->across[j][i] + ROUNDER);
            surplus += (Bits)ROUNDER;
        } while (++i < count && places->corner[i] == corner);
        double *row = nodes + corner;
        for (int j = 0; j < 4; j++, row += stride) {
            Quad values;
            memcpy(&values, row, sizeof values);
            values += (Quad)(sums[j] - surplus) - ROUNDER;
            memcpy(row, &values, sizeof values);
        }
    }
}

HOT_LOOP static void spread(const Grid *grid, Bounds bounds, const Batch *batch, double scale,
                            double *nodes) {
    const Window window = spline_window(grid, bounds);
    Places places;
    double amount[BLOCK];
    for (int64_t first = 0; first < batch->count; first += BLOCK) {
        const int count = (int)min(BLOCK, batch->count - first);
        const double *x2 = batch->x2 + first, *gamma = batch->gamma + first;
        locate(grid, bounds, window, batch->x1 + first, x2, count, &places);
        for (int i = 0; i < count; i++)
            amount[i] = gamma[i] * places.inside[i] * scale;
        deposit(&places, amount, count, window.columns.count, nodes);
    }
}

HOT_FUSED_LOOP static void collect(const Places *places, int count, int64_t stride,
                                   const double *nodes, double *pairs) {
    for (int64_t i = 0; i < count; i++) {
        const Quad along = SPLINE_WEIGHTS(places->t1[i]);
        const double *row = nodes + 2 * (int64_t)places->corner[i];
        Quad left = {0}, right = {0};
        for (int j = 0; j < 4; j++, row += 2 * stride) {
            Quad a, b;
            memcpy(&a, row, sizeof a);
            memcpy(&b, row + 4, sizeof b);
            left += a * places->across[j][i];
            right += b * places->across[j][i];
        }
        const Quad sums = left * (Quad){along[0], along[0], along[1], along[1]} +
                          right * (Quad){along[2], along[2], along[3], along[3]};
        pairs[2 * i] = sums[0] + sums[2];
        pairs[2 * i + 1] = sums[1] + sums[3];
    }
}

HOT_LOOP static void interpolate(const Grid *grid, Bounds bounds, const double *nodes,
                                 const Batch *batch) {
    const Window window = spline_window(grid, bounds);
    Places places;
    double pairs[2 * BLOCK];
    for (int64_t first = 0; first < batch->count; first += BLOCK) {
        const int count = (int)min(BLOCK, batch->count - first);
        const double *restrict x2 = batch->x2 + first;
        locate(grid, bounds, window, batch->x1 + first, x2, count, &places);
        collect(&places, count, window.columns.count, nodes, pairs);
        // Adding 0 turns -0 into 0.
        double *restrict u1 = batch->u1 + first, *restrict u2 = batch->u2 + first;
        for (int64_t i = 0; i < count; i++) {
            u1[i] = pairs[2 * i] * places.inside[i] + 0;
            u2[i] = pairs[2 * i + 1] * places.inside[i] + 0;
        }
    }
}

void spline_spread(const Grid *grid, Bounds bounds, const Batch *batch, double scale,
                   double *nodes) {
    if (batch->gamma && !bounds_empty(bounds)) spread(grid, bounds, batch, scale, nodes);
}

void spline_interpolate(const Grid *grid, Bounds bounds, const double *nodes, const Batch *batch) {
    if (!batch->u1 || batch->count == 0) return;
    if (bounds_empty(bounds))
        batch_clear(batch);
    else
        interpolate(grid, bounds, nodes, batch);
}
