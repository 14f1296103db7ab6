#include "setup/feature_detection.h"

#include "base/exact_sum.h"
#include "flow/checked_evaluation.h"
#include "setup/block_grid.h"

// Each block is sampled with a halo that overlaps its neighbours.
enum { HALO = 2, ROW = SIDE + 1 + 2 * HALO, MAX_PEAKS_IN_BLOCK = 40 };

// A feature is kept if it holds at least this fraction of ∫|f|.
static const double SIGNIFICANT = 1e-7;

// One component of the field in one block, at one time.
typedef struct {
    const BlockGrid *blocks;
    const Field *component;
    double time;
    Error *error;
    Bounds bounds;
    double spacings[2];
    double f[ROW][ROW]; // by row and column, including the halo
} Samples;

// The field summed over its periodic images, or 0 outside the window.
static double value_at(const Samples *s, double x1, double x2) {
    const VorticityField *field = s->blocks->field;
    const Bounds counted = field->counted;
    if (!bounds_contain(field->window, x1, x2)) return 0;
    if (bounds_width(counted) == bounds_width(field->window))
        return field_in_box(s->component, counted, x1, x2, s->time, s->error);
    double sum = 0;
    for (int64_t k = (int64_t)ceil((counted.low1 - x1) / field->period);
         x1 + (double)k * field->period <= counted.high1; k++)
        sum += field_in_box(s->component, counted, x1 + (double)k * field->period, x2, s->time,
                            s->error);
    return sum;
}

static void take_samples(Samples *s) {
    const bool *varies = s->blocks->varies;
    const Bounds b = s->bounds;
    s->spacings[0] = bounds_width(b) / SIDE;
    s->spacings[1] = bounds_height(b) / SIDE;
    for (int j = 0; j < ROW; j++)
        for (int i = 0; i < ROW; i++)
            s->f[j][i] =
                i > 0 && !varies[0] ? s->f[j][0]
                : j > 0 && !varies[1]
                    ? s->f[0][i]
                    : value_at(s,
                               lerp(b.low1, b.high1, varies[0] ? (double)(i - HALO) / SIDE : 0.5),
                               lerp(b.low2, b.high2, varies[1] ? (double)(j - HALO) / SIDE : 0.5));
}

static double parabola(double first, double middle, double last, double part) {
    return first + part * (last - first) + (2 * part - 2) * part * (first - 2 * middle + last);
}

// Tags refinement levels recursively. A quadrant is subdivided unless biquadratic interpolation
// from its 3 x 3 nodes matches all its samples. Returns Σ|misfit| if it is subdivided, and else 0.
static double tag_levels(const Samples *s, Quadrant q, uint8_t levels[PAIRS][PAIRS]) {
    const int half = q.side / 2;
    double worst = 0, misfit = 0, low = INFINITY, high = -INFINITY;
    for (int i = 0; q.side > 2 && i <= q.side; i += s->blocks->varies[0] ? 1 : q.side) {
        double nodes[3];
        for (int k = 0; k < 3; k++) {
            const double *row = &s->f[HALO + q.row + k * half][HALO + q.column];
            nodes[k] = parabola(row[0], row[half], row[q.side], (double)i / q.side);
            low = min(low, nodes[k]);
            high = max(high, nodes[k]);
        }
        for (int j = 0; j <= q.side; j++) {
            const double error = fabs(s->f[HALO + q.row + j][HALO + q.column + i] -
                                      parabola(nodes[0], nodes[1], nodes[2], (double)j / q.side));
            worst = max(worst, error);
            misfit += error;
        }
    }
    if (q.side > 2 && worst > 0.1 * (high - low) + 1e-12 * fabs(high)) {
        for (int k = 0; k < 4; k++)
            tag_levels(s,
                       (Quadrant){q.column + k % 2 * half, q.row + k / 2 * half, half, q.level + 1},
                       levels);
        return misfit;
    }
    for (int j = q.row / 2; j < q.row / 2 + half; j++)
        for (int i = q.column / 2; i < q.column / 2 + half; i++)
            levels[j][i] = (uint8_t)max(levels[j][i], q.level);
    return 0;
}

// The refinement region around a narrow peak, and an estimate of ∫|f| over that peak.
typedef struct {
    RefinementRegion region;
    double l1_norm;
} Peak;

// Locates a maximum of |f| by compass search from a sample, along the axes that are `sharp`. The
// step is halved until it resolves the peak.
static Peak locate_peak(const Samples *s, double x1, double x2, const bool sharp[2]) {
    double at[2] = {x1, x2}, steps[2] = {s->spacings[0], s->spacings[1]},
           top = fabs(value_at(s, x1, x2));
    bool is_flat = false;
    for (int iteration = 0; iteration < 120 && !is_flat; iteration++) {
        is_flat = true;
        for (int axis = 0; axis < 2; axis++) {
            if (!sharp[axis] || steps[axis] < 1e-6 * s->spacings[axis]) continue;
            const double offset[2] = {axis == 0 ? steps[0] : 0, axis == 1 ? steps[1] : 0};
            const double before = fabs(value_at(s, at[0] - offset[0], at[1] - offset[1]));
            const double after = fabs(value_at(s, at[0] + offset[0], at[1] + offset[1]));
            if (max(before, after) > top) {
                at[axis] += after > before ? steps[axis] : -steps[axis];
                top = max(before, after);
            } else if (max(before, after) < 0.5 * top || min(before, after) < 0.1 * top) {
                steps[axis] /= 2;
            } else {
                continue;
            }
            is_flat = false;
        }
    }
    // The region allows for a second lobe beside the peak, as a dipole has.
    const Bounds around =
        bounds_expand((Bounds){at[0], at[0], at[1], at[1]}, sharp[0] ? 8 * steps[0] : steps[0],
                      sharp[1] ? 8 * steps[1] : steps[1]);
    return (Peak){
        {around, {sharp[0] ? 4 * steps[0] : INFINITY, sharp[1] ? 4 * steps[1] : INFINITY}},
        top * steps[0] * steps[1]};
}

// Whether |f| falls steeply on both sides of a sample, or of two adjacent samples with a peak
// between them.
static bool is_sharp(const double *sample, int stride) {
    const double low = 0.05 * fabs(*sample);
    const bool falls_before = fabs(sample[-stride]) < low, falls_after = fabs(sample[stride]) < low;
    return (falls_before && (falls_after || fabs(sample[2 * stride]) < low)) ||
           (falls_after && fabs(sample[-2 * stride]) < low);
}

static void find_peaks(const Samples *s, Buffer *peaks, int64_t *count) {
    const bool *varies = s->blocks->varies;
    int found = 0;
    for (int j = HALO; j <= HALO + (varies[1] ? SIDE : 0); j++)
        for (int i = HALO; i <= HALO + (varies[0] ? SIDE : 0) && found < MAX_PEAKS_IN_BLOCK; i++) {
            const double f = fabs(s->f[j][i]);
            const double left = fabs(s->f[j][i - 1]), right = fabs(s->f[j][i + 1]),
                         below = fabs(s->f[j - 1][i]), above = fabs(s->f[j + 1][i]);
            if (max(left, right) > f || max(below, above) > f) continue;
            const bool sharp[2] = {is_sharp(&s->f[j][i], 1), is_sharp(&s->f[j][i], ROW)};
            if (!sharp[0] && !sharp[1]) continue;
            Peak *list = buffer_reserve(s->error, peaks, *count + 1, sizeof *list);
            const Bounds b = s->bounds;
            if (!list) return;
            list[(*count)++] = locate_peak(s, lerp(b.low1, b.high1, (double)(i - HALO) / SIDE),
                                           lerp(b.low2, b.high2, (double)(j - HALO) / SIDE), sharp);
            found++;
        }
}

// The result of searching one component in one block.
typedef struct {
    double l1_norm, misfit;
    uint8_t levels[PAIRS][PAIRS];
} BlockResult;

static BlockResult search_block(Samples *s, Buffer *peaks, int64_t *peak_count) {
    BlockResult result = {0};
    take_samples(s);
    const double area = s->spacings[0] * s->spacings[1];
    result.misfit = area * tag_levels(s, (Quadrant){0, 0, SIDE, 0}, result.levels);
    for (int j = HALO; j < HALO + SIDE; j++)
        for (int i = HALO; i < HALO + SIDE; i++)
            result.l1_norm += area * fabs(s->f[j][i]);
    find_peaks(s, peaks, peak_count);
    return result;
}

Status features_add_region(DetectedFeatures *features, RefinementRegion region, Error *error) {
    RefinementRegion *regions =
        buffer_reserve(error, &features->regions, features->region_count + 1, sizeof region);
    if (regions) regions[features->region_count++] = region;
    return error->status;
}

// Merges the significant tags and peaks of all ranks into `features`. `results` are those of the
// local blocks.
static Status keep_significant(Comm *comm, const BlockResult *results, Range local, Buffer *peaks,
                               int64_t peak_count, DetectedFeatures *features) {
    ExactSum sum = {0};
    Peak *own = peaks->data;
    for (int64_t b = 0; b < local.count; b++)
        exact_add(&sum, results[b].l1_norm);
    for (int64_t p = 0; p < peak_count; p++)
        exact_add(&sum, own[p].l1_norm);
    exact_allreduce(comm, &sum, 1);
    const double least = SIGNIFICANT * exact_value(sum);
    for (int64_t b = 0; b < local.count; b++) {
        const uint8_t *found = (const uint8_t *)results[b].levels;
        uint8_t *levels = features->levels + (local.first + b) * PAIRS * PAIRS;
        for (int i = 0; i < PAIRS * PAIRS && results[b].misfit > least; i++)
            levels[i] = (uint8_t)max(levels[i], found[i]);
    }
    comm_allreduce(comm, features->levels, (int64_t)BLOCKS * PAIRS * PAIRS, MPI_UINT8_T, MPI_MAX);
    int64_t kept = 0;
    for (int64_t p = 0; p < peak_count; p++)
        if (own[p].l1_norm > least) own[kept++] = own[p];
    Buffer all = {0};
    if (comm_allgatherv(comm, own, kept, sizeof(Peak), &all, &kept) == OK)
        for (int64_t p = 0; p < kept; p++)
            features_add_region(features, ((const Peak *)all.data)[p].region, &comm->error);
    buffer_release(&all);
    return comm_check_error(comm);
}

static Status search_component(Comm *comm, Samples *samples, DetectedFeatures *features) {
    const Range local =
        comm_local_range(comm, (int64_t)samples->blocks->counts[0] * samples->blocks->counts[1]);
    BlockResult *results = allocate(&comm->error, local.count, sizeof *results);
    Buffer peaks = {0};
    int64_t peak_count = 0;
    for (int64_t b = 0; b < local.count && comm->error.status == OK; b++) {
        samples->bounds = block_bounds(samples->blocks, local.first + b);
        results[b] = search_block(samples, &peaks, &peak_count);
    }
    if (comm_check_error(comm) == OK)
        keep_significant(comm, results, local, &peaks, peak_count, features);
    free(results);
    buffer_release(&peaks);
    return comm->error.status;
}

Status features_detect(Comm *comm, const VorticityField *field, double time,
                       DetectedFeatures *features) {
    const BlockGrid blocks = blocks_of(field);
    const Field *components[2];
    if (!features->levels)
        features->levels = allocate(&comm->error, (int64_t)BLOCKS * PAIRS * PAIRS, 1);
    for (int c = vorticity_components(field, components); c-- > 0;) {
        Samples samples = {
            .blocks = &blocks, .component = components[c], .time = time, .error = &comm->error};
        TRY(search_component(comm, &samples, features));
    }
    return comm_check_error(comm);
}

bool features_reach_finest_level(const DetectedFeatures *features) {
    return features->levels &&
           memchr(features->levels, ilogb(PAIRS), (size_t)BLOCKS * PAIRS * PAIRS);
}

void features_release(DetectedFeatures *features) {
    free(features->levels);
    buffer_release(&features->regions);
    buffer_release(&features->base_cells);
    *features = (DetectedFeatures){0};
}
