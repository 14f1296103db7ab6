#include "grid/spline.h"

#include <string.h>

enum { BLOCK = 128, GROUP = 32 };

// The weights of the nodes at -1, 0, 1 and 2 for a point at 0 ≤ t < 1, from the highest power of t.
static const double SPLINE[4][4] = {{-1. / 6, 0.5, -0.5, 1. / 6},
                                    {0.5, -1, 0, 2. / 3},
                                    {-0.5, 0.5, 0.5, 1. / 6},
                                    {1. / 6, 0, 0, 0}};

typedef double Quad __attribute__((vector_size(4 * sizeof(double))));
#define TERM(n) ((Quad){SPLINE[0][n], SPLINE[1][n], SPLINE[2][n], SPLINE[3][n]})
#define SPLINE_WEIGHTS(t) (((TERM(0) * (t) + TERM(1)) * (t) + TERM(2)) * (t) + TERM(3))

int64_t next_fast_length(int64_t at_least) {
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

// Adding this rounds a share to a whole number, and leaves that number in the low bits.
static const double ROUNDER = 0x1.8p52;

typedef uint64_t Bits __attribute__((vector_size(sizeof(Quad))));

// What some points give the 4 x 4 nodes around one cell, with a ROUNDER for each.
typedef struct {
    Bits rows[4];
} Shares;

ALWAYS_INLINE void add_shares(const Shares *to, const Shares *from, int points, int64_t stride,
                              double *row) {
    const uint64_t surplus = bits_of(ROUNDER) * (uint64_t)(points - 1);
    for (int j = 0; j < 4; j++, row += stride) {
        Quad values;
        memcpy(&values, row, sizeof values);
        values += (Quad)(to->rows[j] - from->rows[j] - surplus) - ROUNDER;
        memcpy(row, &values, sizeof values);
    }
}

// Neighbours on the curve mostly share a cell. Where such a run ends is hard to predict, so every
// point overwrites its run's running sum, and the runs are then told by their differences.
HOT_FUSED_LOOP static void deposit(const Places *places, const double *amount, Range points,
                                   int64_t stride, double *nodes) {
    Shares ends[BLOCK + 1];
    Bits sums[4] = {0};
    int last_of[BLOCK + 1], runs = 0;
    memset(&ends[0], 0, sizeof ends[0]);
    last_of[0] = (int)points.first - 1;
    for (int i = (int)points.first, corner = -1; i < points.first + points.count;
         corner = places->corner[i++]) {
        const Quad along = SPLINE_WEIGHTS(places->t1[i]) * amount[i];
        runs += places->corner[i] != corner;
        last_of[runs] = i;
        for (int j = 0; j < 4; j++)
            ends[runs].rows[j] = sums[j] += (Bits)(along * places->across[j][i] + ROUNDER);
    }
    for (int run = 1; run <= runs; run++)
        add_shares(&ends[run], &ends[run - 1], last_of[run] - last_of[run - 1], stride,
                   nodes + places->corner[last_of[run]]);
}

// The same for points that all share a cell, with one in each lane. It must round as deposit()
// does.
HOT_FUSED_LOOP static void deposit_crowd(const Places *places, const double *amount, Range points,
                                         int64_t stride, double *nodes) {
    Shares shares;
    for (int k = 0; k < 4; k++) {
        uint64_t sum0 = 0, sum1 = 0, sum2 = 0, sum3 = 0;
        const double *c = SPLINE[k];
#pragma omp simd reduction(+ : sum0, sum1, sum2, sum3)
        for (int64_t i = points.first; i < points.first + points.count / GROUP * GROUP; i++) {
            const double t = places->t1[i],
                         along = (((c[0] * t + c[1]) * t + c[2]) * t + c[3]) * amount[i];
            sum0 += bits_of(along * places->across[0][i] + ROUNDER);
            sum1 += bits_of(along * places->across[1][i] + ROUNDER);
            sum2 += bits_of(along * places->across[2][i] + ROUNDER);
            sum3 += bits_of(along * places->across[3][i] + ROUNDER);
        }
        shares.rows[0][k] = sum0, shares.rows[1][k] = sum1, shares.rows[2][k] = sum2,
        shares.rows[3][k] = sum3;
    }
    add_shares(&shares, &(Shares){0}, (int)points.count, stride,
               nodes + places->corner[points.first]);
}

static inline bool group_lies_in(const int32_t *corners, int32_t corner) {
    int32_t differing = 0;
    for (int i = 0; i < GROUP; i++)
        differing |= corners[i] ^ corner;
    return differing == 0;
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
        prefetch(batch->x1, first + BLOCK, BLOCK, batch->count);
        prefetch(batch->x2, first + BLOCK, BLOCK, batch->count);
        prefetch(batch->gamma, first + BLOCK, BLOCK, batch->count);
        for (int i = 0; i < count; i++)
            amount[i] = gamma[i] * places.inside[i] * scale;
        int done = 0;
        for (int start = 0, end; start < count; start = (int)max(end, start + GROUP)) {
            for (end = start;
                 end + GROUP <= count && group_lies_in(places.corner + end, places.corner[start]);)
                end += GROUP;
            if (end == start) continue;
            if (done < start)
                deposit(&places, amount, (Range){done, start - done}, window.columns.count, nodes);
            deposit_crowd(&places, amount, (Range){start, end - start}, window.columns.count,
                          nodes);
            done = end;
        }
        if (done < count)
            deposit(&places, amount, (Range){done, count - done}, window.columns.count, nodes);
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
        prefetch(batch->x1, first + BLOCK, BLOCK, batch->count);
        prefetch(batch->x2, first + BLOCK, BLOCK, batch->count);
        prefetch(batch->u1, first, BLOCK, batch->count);
        prefetch(batch->u2, first, BLOCK, batch->count);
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
