#include "velocity/point_sample.h"

#include <string.h>

enum { SAMPLE_SIZE = 1024 };

static uint64_t hash_point(double x1, double x2) {
    uint64_t a, b;
    memcpy(&a, &x1, sizeof a);
    memcpy(&b, &x2, sizeof b);
    return hash_round(hash_round(hash_round(a, 32) + b, 32), 29);
}

static int compare_cells(const void *a, const void *b) {
    const uint64_t first = ((const Sample *)a)->cell, second = ((const Sample *)b)->cell;
    return (first > second) - (first < second);
}

static void count_neighbours(PointSample *sample, double points) {
    Sample *samples = sample->samples;
    qsort(samples, (size_t)sample->count, sizeof *samples, compare_cells);
    for (int64_t first = 0, end = 0; first < sample->count; first = end) {
        int64_t sources = 0;
        while (end < sample->count && samples[end].cell == samples[first].cell)
            sources += samples[end++].is_source;
        for (Sample *s = samples + first; s < samples + end; s++) {
            const int64_t others = s->is_target ? sources - s->is_source : 0;
            s->neighbours = round(PI * (double)others * points / (double)sample->count);
        }
    }
}

Status sample_take(Team *team, PointSample *sample, const BiotSavart *law, Batches batches,
                   const PointStats *stats) {
    const double size = clamp(stats->points / 64, 64, SAMPLE_SIZE); // cheap beside the sum
    const uint64_t threshold = (uint64_t)(min(1, size / stats->points) * 0x1p63);
    int64_t count = 0;
    for (const Batch *batch = batches.batch; batch < batches.batch + batches.count; batch++)
        for (int64_t i = 0; i < batch->count; i++) {
            if (hash_point(batch->x1[i], batch->x2[i]) / 2 >= threshold) continue;
            Sample *mine = buffer_reserve(&team->error, &sample->mine, count + 1, sizeof *mine);
            if (!mine) break;
            const double x1 = wrap(batch->x1[i], law->period), x2 = batch->x2[i];
            const uint64_t cell = hash_point(floor(x1 / law->blob), floor(x2 / law->blob));
            mine[count++] = (Sample){x1, x2, {cell}, batch->gamma != NULL, batch->u1 != NULL};
        }
    TRY(team_gather(team, sample->mine.data, count, sizeof(Sample), &sample->all, &sample->count));
    sample->samples = sample->all.data;
    count_neighbours(sample, stats->points);
    return OK;
}

// Round edges keep the rectangle, and so the mesh's kernels, the same from step to step.
static Span rounded_span(double low, double high, double margin) {
    const double unit = ldexp(1, ilogb(high - low + margin) - 2);
    return (Span){unit * (floor(low / unit) - 1), unit * (ceil(high / unit) + 1)};
}

static Span trimmed_span(double *values, int64_t count, double trim, double margin) {
    qsort(values, (size_t)count, sizeof *values, compare_reals);
    const int64_t dropped = (int64_t)(trim * (double)count);
    return rounded_span(values[dropped], values[count - 1 - dropped], margin);
}

Status sample_core(const PointSample *sample, double trim, double margin, Bounds *core,
                   Error *error) {
    double *values = allocate(error, 2 * sample->count, sizeof *values);
    if (!values) return error->status;
    for (int64_t i = 0; i < sample->count; i++) {
        values[i] = sample->samples[i].x1;
        values[sample->count + i] = sample->samples[i].x2;
    }
    const Span along = trimmed_span(values, sample->count, trim, margin);
    const Span across = trimmed_span(values + sample->count, sample->count, trim, margin);
    *core = (Bounds){along.low, along.high, across.low, across.high};
    free(values);
    return OK;
}

Bounds sample_crowded_core(const PointSample *sample, double crowd, double margin) {
    Bounds core = NO_BOUNDS;
    for (const Sample *s = sample->samples; s < sample->samples + sample->count; s++)
        if (s->neighbours > crowd) core = bounds_add(core, s->x1, s->x2);
    if (bounds_empty(core)) return core;
    const Span along = rounded_span(core.low1, core.high1, margin),
               across = rounded_span(core.low2, core.high2, margin);
    return (Bounds){along.low, along.high, across.low, across.high};
}

void sample_release(PointSample *sample) {
    buffer_release(&sample->mine);
    buffer_release(&sample->all);
}
