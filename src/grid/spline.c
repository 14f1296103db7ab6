#include "grid/spline.h"

#include <string.h>

enum { BLOCK = 128, GROUP = 32 };

// The weights of the nodes at -1, 0, 1 and 2 for a point at 0 ≤ t < 1, as polynomials in t with the
// highest power first.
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

// Converts a coordinate to units of the spacing. All ranks must round it alike, so no other formula
// may be used.
static inline double grid_coordinate(double x, double origin, double inverse_spacing) {
    return (x - origin) * inverse_spacing;
}

static Range support(double low, double high, double origin, double spacing) {
    const int64_t first = (int64_t)floor(grid_coordinate(low, origin, 1 / spacing)) - 1;
    return (Range){first, (int64_t)floor(grid_coordinate(high, origin, 1 / spacing)) + 3 - first};
}

Window spline_window(const Grid *grid, Bounds bounds) {
    if (bounds_empty(bounds)) return (Window){{0, 0}, {0, 0}};
    return (Window){support(bounds.low1, bounds.high1, grid->x1, grid->h1),
                    support(bounds.low2, bounds.high2, grid->x2, grid->h2)};
}

// The 4 x 4 stencils of a block of points within a window.
typedef struct {
    int32_t corner[BLOCK];     // the index of the stencil's first node
    double t1[BLOCK];          // the fractional position in its cell along x1
    double weights2[4][BLOCK]; // the weights of the stencil's rows
    double inside[BLOCK];      // 1 for a point within the bounds, and 0 otherwise
} Stencils;

HOT_LOOP static void locate(const Grid *grid, Bounds bounds, Window window,
                            const double *restrict x1, const double *restrict x2, int count,
                            Stencils *restrict stencils) {
    const double period = grid->period;
    const double origin1 = grid->x1, origin2 = grid->x2, inverse_h1 = 1 / grid->h1,
                 inverse_h2 = 1 / grid->h2;
    const double first1 = (double)window.columns.first + 1, first2 = (double)window.rows.first + 1;
    const double stride = (double)window.columns.count;
    for (int i = 0; i < count; i++) {
        const double y1 = wrap(x1[i], period);
        const double y2 = x2[i];
        const double clamped1 = clamp(y1, bounds.low1, bounds.high1);
        const double clamped2 = clamp(y2, bounds.low2, bounds.high2);
        const double s1 = grid_coordinate(clamped1, origin1, inverse_h1),
                     s2 = grid_coordinate(clamped2, origin2, inverse_h2);
        const double node1 = floor(s1), node2 = floor(s2);
        stencils->corner[i] = (int32_t)((node2 - first2) * stride + (node1 - first1));
        stencils->t1[i] = s1 - node1;
        const double t = s2 - node2, u = 1 - t, t_cubed = t * t * t * (1. / 6),
                     u_cubed = u * u * u * (1. / 6);
        stencils->weights2[0][i] = u_cubed;
        stencils->weights2[1][i] = u - 2 * u_cubed + t_cubed;
        stencils->weights2[2][i] = t - 2 * t_cubed + u_cubed;
        stencils->weights2[3][i] = t_cubed;
        stencils->inside[i] = ((clamped1 == y1) & (clamped2 == y2)) ? 1.0 : 0.0;
    }
}

// Adding this rounds a double to an integer, and leaves that integer in the low bits.
static const double ROUNDING_BIAS = 0x1.8p52;

typedef uint64_t Bits __attribute__((vector_size(sizeof(Quad))));

// The summed contributions of some points to one stencil, each including one ROUNDING_BIAS.
typedef struct {
    Bits rows[4];
} Contributions;

// Adds the difference of two prefix sums, which spans `points` points, to a stencil's nodes.
ALWAYS_INLINE void add_contributions(const Contributions *to, const Contributions *from, int points,
                                     int64_t stride, double *row) {
    const uint64_t extra_bias = bits_of(ROUNDING_BIAS) * (uint64_t)(points - 1);
    for (int j = 0; j < 4; j++, row += stride) {
        Quad values;
        memcpy(&values, row, sizeof values);
        values += (Quad)(to->rows[j] - from->rows[j] - extra_bias) - ROUNDING_BIAS;
        memcpy(row, &values, sizeof values);
    }
}

// Consecutive points on the Hilbert curve mostly lie in the same cell, and form a segment. A branch
// on a segment's end would be mispredicted, so every point overwrites its segment's prefix sum, and
// the segments' totals are recovered as differences.
HOT_FUSED_LOOP static void deposit(const Stencils *stencils, const double *amount, Range points,
                                   int64_t stride, double *nodes) {
    Contributions prefix[BLOCK + 1];
    Bits sums[4] = {0};
    int last_of[BLOCK + 1], segments = 0;
    memset(&prefix[0], 0, sizeof prefix[0]);
    last_of[0] = (int)points.first - 1;
    for (int i = (int)points.first, corner = -1; i < points.first + points.count;
         corner = stencils->corner[i++]) {
        const Quad weights1 = SPLINE_WEIGHTS(stencils->t1[i]) * amount[i];
        segments += stencils->corner[i] != corner;
        last_of[segments] = i;
        for (int j = 0; j < 4; j++)
            prefix[segments].rows[j] = sums[j] +=
                (Bits)(weights1 * stencils->weights2[j][i] + ROUNDING_BIAS);
    }
    for (int segment = 1; segment <= segments; segment++)
        add_contributions(&prefix[segment], &prefix[segment - 1],
                          last_of[segment] - last_of[segment - 1], stride,
                          nodes + stencils->corner[last_of[segment]]);
}

// Deposits points that all lie in one cell, with one point in each SIMD lane. It must round exactly
// as deposit() does.
HOT_FUSED_LOOP static void deposit_one_cell(const Stencils *stencils, const double *amount,
                                            Range points, int64_t stride, double *nodes) {
    Contributions contributions;
    for (int k = 0; k < 4; k++) {
        uint64_t sum0 = 0, sum1 = 0, sum2 = 0, sum3 = 0;
        const double *c = SPLINE[k];
#pragma omp simd reduction(+ : sum0, sum1, sum2, sum3)
        for (int64_t i = points.first; i < points.first + points.count / GROUP * GROUP; i++) {
            const double t = stencils->t1[i],
                         weights1 = (((c[0] * t + c[1]) * t + c[2]) * t + c[3]) * amount[i];
            sum0 += bits_of(weights1 * stencils->weights2[0][i] + ROUNDING_BIAS);
            sum1 += bits_of(weights1 * stencils->weights2[1][i] + ROUNDING_BIAS);
            sum2 += bits_of(weights1 * stencils->weights2[2][i] + ROUNDING_BIAS);
            sum3 += bits_of(weights1 * stencils->weights2[3][i] + ROUNDING_BIAS);
        }
        contributions.rows[0][k] = sum0, contributions.rows[1][k] = sum1,
        contributions.rows[2][k] = sum2, contributions.rows[3][k] = sum3;
    }
    add_contributions(&contributions, &(Contributions){0}, (int)points.count, stride,
                      nodes + stencils->corner[points.first]);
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
    Stencils stencils;
    double amount[BLOCK];
    for (int64_t first = 0; first < batch->count; first += BLOCK) {
        const int count = (int)min(BLOCK, batch->count - first);
        const double *x2 = batch->x2 + first, *gamma = batch->gamma + first;
        locate(grid, bounds, window, batch->x1 + first, x2, count, &stencils);
        prefetch(batch->x1, first + BLOCK, BLOCK, batch->count);
        prefetch(batch->x2, first + BLOCK, BLOCK, batch->count);
        prefetch(batch->gamma, first + BLOCK, BLOCK, batch->count);
        for (int i = 0; i < count; i++)
            amount[i] = gamma[i] * stencils.inside[i] * scale;
        int done = 0;
        for (int start = 0, end; start < count; start = (int)max(end, start + GROUP)) {
            for (end = start; end + GROUP <= count &&
                              group_lies_in(stencils.corner + end, stencils.corner[start]);)
                end += GROUP;
            if (end == start) continue;
            if (done < start)
                deposit(&stencils, amount, (Range){done, start - done}, window.columns.count,
                        nodes);
            deposit_one_cell(&stencils, amount, (Range){start, end - start}, window.columns.count,
                             nodes);
            done = end;
        }
        if (done < count)
            deposit(&stencils, amount, (Range){done, count - done}, window.columns.count, nodes);
    }
}

HOT_FUSED_LOOP static void gather(const Stencils *stencils, int count, int64_t stride,
                                  const double *nodes, double *pairs) {
    for (int64_t i = 0; i < count; i++) {
        const Quad weights1 = SPLINE_WEIGHTS(stencils->t1[i]);
        const double *row = nodes + 2 * (int64_t)stencils->corner[i];
        Quad left = {0}, right = {0};
        for (int j = 0; j < 4; j++, row += 2 * stride) {
            Quad a, b;
            memcpy(&a, row, sizeof a);
            memcpy(&b, row + 4, sizeof b);
            left += a * stencils->weights2[j][i];
            right += b * stencils->weights2[j][i];
        }
        const Quad sums = left * (Quad){weights1[0], weights1[0], weights1[1], weights1[1]} +
                          right * (Quad){weights1[2], weights1[2], weights1[3], weights1[3]};
        pairs[2 * i] = sums[0] + sums[2];
        pairs[2 * i + 1] = sums[1] + sums[3];
    }
}

HOT_LOOP static void interpolate(const Grid *grid, Bounds bounds, const double *nodes,
                                 const Batch *batch) {
    const Window window = spline_window(grid, bounds);
    Stencils stencils;
    double pairs[2 * BLOCK];
    for (int64_t first = 0; first < batch->count; first += BLOCK) {
        const int count = (int)min(BLOCK, batch->count - first);
        const double *restrict x2 = batch->x2 + first;
        locate(grid, bounds, window, batch->x1 + first, x2, count, &stencils);
        prefetch(batch->x1, first + BLOCK, BLOCK, batch->count);
        prefetch(batch->x2, first + BLOCK, BLOCK, batch->count);
        prefetch(batch->u1, first, BLOCK, batch->count);
        prefetch(batch->u2, first, BLOCK, batch->count);
        gather(&stencils, count, window.columns.count, nodes, pairs);
        // Adding 0 turns -0 into 0.
        double *restrict u1 = batch->u1 + first, *restrict u2 = batch->u2 + first;
        for (int64_t i = 0; i < count; i++) {
            u1[i] = pairs[2 * i] * stencils.inside[i] + 0;
            u2[i] = pairs[2 * i + 1] * stencils.inside[i] + 0;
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
