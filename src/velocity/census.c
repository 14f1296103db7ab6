#include "velocity/census.h"

#include <string.h>

enum { SAMPLE_SIZE = 1024 };

static Bounds folded_bounds(const Batch *batch, double period) {
    Bounds bounds = bounds_of(batch->x1, batch->x2, batch->count);
    if (batch->count == 0 || isinf(bounds.high1) || isinf(bounds.high2)) return bounds;
    if (bounds.high2 <= 0 && wrap(bounds.low1, period) == bounds.low1 &&
        wrap(bounds.high1, period) == bounds.high1)
        return bounds;
    bounds = NO_BOUNDS;
    for (int64_t i = 0; i < batch->count; i++)
        bounds = bounds_add(bounds, wrap(batch->x1[i], period), -fabs(batch->x2[i]));
    return bounds;
}

double circulation_bound(Team *team, Batches batches) {
    int64_t count = 0;
    double strongest = 0;
    for (const Batch *batch = batches.batch; batch < batches.batch + batches.count; batch++) {
        if (!batch->gamma) continue;
        count += batch->count;
        strongest = greater(strongest, span_magnitude(span_of(batch->gamma, batch->count)));
    }
    return (double)team_sum(team, count) * team_max(team, strongest);
}

Status census_take(Team *team, double period, Batches batches, Census *census) {
    double counts[3] = {0};
    census->mine = NO_BOUNDS;
    for (int b = 0; b < batches.count; b++) {
        const Batch *batch = &batches.batch[b];
        census->of_batch[b] = folded_bounds(batch, period);
        census->mine = bounds_join(census->mine, census->of_batch[b]);
        counts[0] += (double)batch->count;
        counts[1] += batch->gamma ? (double)batch->count : 0;
        counts[2] += batch->u1 ? (double)batch->count : 0;
    }
    team_reduce(team, counts, 3, MPI_DOUBLE, MPI_SUM);
    census->points = counts[0];
    census->sources = counts[1];
    census->targets = counts[2];
    census->all = bounds_share(team, census->mine);
    census->circulation_bound = circulation_bound(team, batches);
    const double size = bounds_width(census->all) - census->all.low2 + census->circulation_bound;
    if (census->points > 0 && !(size < 1e100))
        return fail(&team->error, FAILED, "a position or a circulation is not finite");
    return OK;
}

static uint64_t scramble(double x1, double x2) {
    uint64_t a, b;
    memcpy(&a, &x1, sizeof a);
    memcpy(&b, &x2, sizeof b);
    const uint64_t odd = 0x9e3779b97f4a7c15U; // 2^64 over the golden ratio
    a = (a ^ a >> 32) * odd + b;
    a = (a ^ a >> 32) * odd;
    return (a ^ a >> 29) * odd;
}

static int compare_reals(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

// While specimens are sorted, `neighbours` holds a number for their square cell of side δ.
static int compare_cells(const void *a, const void *b) {
    return compare_reals(&((const Specimen *)a)->neighbours, &((const Specimen *)b)->neighbours);
}

static void count_neighbours(Sample *sample, double points) {
    Specimen *specimens = sample->specimens;
    qsort(specimens, (size_t)sample->count, sizeof *specimens, compare_cells);
    for (int64_t first = 0, end = 0; first < sample->count; first = end) {
        while (end < sample->count && specimens[end].neighbours == specimens[first].neighbours)
            end++;
        for (int64_t i = first; i < end; i++)
            specimens[i].neighbours =
                round(PI * (double)(end - first - 1) * points / (double)sample->count);
    }
}

Status sample_take(Team *team, Sample *sample, const Law *law, Batches batches,
                   const Census *census) {
    const double size = clamp(census->points / 64, 64, SAMPLE_SIZE); // cheap beside the sum
    const uint64_t threshold = (uint64_t)(lesser(1, size / census->points) * 0x1p63);
    int64_t count = 0;
    for (const Batch *batch = batches.batch; batch < batches.batch + batches.count; batch++)
        for (int64_t i = 0; i < batch->count; i++) {
            if (scramble(batch->x1[i], batch->x2[i]) / 2 >= threshold) continue;
            Specimen *mine = buffer_reserve(&team->error, &sample->mine, count + 1, sizeof *mine);
            if (!mine) break;
            const double x1 = wrap(batch->x1[i], law->period), x2 = -fabs(batch->x2[i]);
            const uint64_t cell = scramble(floor(x1 / law->blob), floor(x2 / law->blob));
            mine[count++] = (Specimen){x1, x2, (double)cell};
        }
    TRY(team_gather(team, sample->mine.data, count, sizeof(Specimen), &sample->all,
                    &sample->count));
    sample->specimens = sample->all.data;
    count_neighbours(sample, census->points);
    return OK;
}

// Round edges keep the rectangle, and so the mesh's kernels, the same from step to step.
static Span trimmed_span(double *values, int64_t count, double trim, double margin) {
    qsort(values, (size_t)count, sizeof *values, compare_reals);
    const int64_t dropped = (int64_t)(trim * (double)count);
    const double low = values[dropped], high = values[count - 1 - dropped];
    const double unit = ldexp(1, ilogb(high - low + margin) - 2);
    return (Span){unit * (floor(low / unit) - 1), unit * (ceil(high / unit) + 1)};
}

Status sample_core(const Sample *sample, double trim, double margin, Bounds *core, Error *error) {
    double *values = allocate(error, 2 * sample->count, sizeof *values);
    if (!values) return error->status;
    for (int64_t i = 0; i < sample->count; i++) {
        values[i] = sample->specimens[i].x1;
        values[sample->count + i] = sample->specimens[i].x2;
    }
    const Span along = trimmed_span(values, sample->count, trim, margin);
    const Span across = trimmed_span(values + sample->count, sample->count, trim, margin);
    *core = (Bounds){along.low, along.high, across.low, across.high};
    free(values);
    return OK;
}

void sample_release(Sample *sample) {
    buffer_release(&sample->mine);
    buffer_release(&sample->all);
}
