#include "velocity/point_sample.h"

#include <string.h>

enum { SAMPLE_SIZE = 1024 };

static uint64_t hash_point(double x1, double x2) {
    uint64_t a, b;
    memcpy(&a, &x1, sizeof a);
    memcpy(&b, &x2, sizeof b);
    return hash_round(hash_round(hash_round(a, 32) + b, 32), 29);
}

// Estimates each target's neighbours from the other sampled sources in its cell, scaled to all the
// points and to a disc of radius δ. `keys` must hold two entries per sample.
static void count_neighbours(PointSample *sample, double points, SortKey *keys) {
    Sample *samples = sample->samples;
    for (int64_t i = 0; i < sample->count; i++)
        keys[i] = sort_key(samples[i].cell >> (64 - KEY_BITS), i);
    sort_keys(keys, keys + sample->count, sample->count, NULL, NULL);
    for (int64_t first = 0, end = 0; first < sample->count; first = end) {
        int64_t sources = 0;
        while (end < sample->count && key_value(keys[end]) == key_value(keys[first]))
            sources += samples[key_index(keys[end++])].is_source;
        for (int64_t i = first; i < end; i++) {
            Sample *s = &samples[key_index(keys[i])];
            const int64_t others = s->is_target ? sources - s->is_source : 0;
            s->neighbours = round(PI * (double)others * points / (double)sample->count);
        }
    }
}

static double coordinate(const Sample *s, int axis) {
    return axis ? s->x2 : s->x1;
}

typedef struct {
    const Sample *samples;
    int axis;
} Coordinates;

static bool is_lower(uint32_t a, uint32_t b, const void *context) {
    const Coordinates *coordinates = context;
    return coordinate(&coordinates->samples[a], coordinates->axis) <
           coordinate(&coordinates->samples[b], coordinates->axis);
}

static void sort_coordinates(PointSample *sample, int axis, Span span, SortKey *keys) {
    const double scale = 0x1p20 / max(span.high - span.low, 1e-280);
    for (int64_t i = 0; i < sample->count; i++)
        keys[i] =
            sort_key((uint64_t)((coordinate(&sample->samples[i], axis) - span.low) * scale), i);
    sort_keys(keys, keys + sample->count, sample->count, is_lower,
              &(Coordinates){sample->samples, axis});
    for (int64_t i = 0; i < sample->count; i++)
        sample->sorted[axis][i] = coordinate(&sample->samples[key_index(keys[i])], axis);
}

Status sample_take(Comm *comm, PointSample *sample, const BiotSavart *kernel, Batches batches,
                   const PointStats *stats) {
    // The sample is kept small, so that it costs little beside the sum.
    const double size = clamp(stats->points / 64, 64, SAMPLE_SIZE);
    const uint64_t threshold = (uint64_t)(min(1, size / stats->points) * 0x1p63);
    int64_t count = 0;
    for (const Batch *batch = batches.batch; batch < batches.batch + batches.count; batch++)
        for (int64_t i = 0; i < batch->count; i++) {
            if (hash_point(batch->x1[i], batch->x2[i]) / 2 >= threshold) continue;
            Sample *local = buffer_reserve(&comm->error, &sample->local, count + 1, sizeof *local);
            if (!local) break;
            const double x1 = wrap(batch->x1[i], kernel->period), x2 = batch->x2[i];
            const uint64_t cell = hash_point(floor(x1 / kernel->blob), floor(x2 / kernel->blob));
            local[count++] = (Sample){x1, x2, {cell}, batch->gamma != NULL, batch->u1 != NULL};
        }
    TRY(comm_allgatherv(comm, sample->local.data, count, sizeof(Sample), &sample->all,
                        &sample->count));
    sample->samples = sample->all.data;
    check_sortable(sample->count, &comm->error);
    double *scratch =
        buffer_reserve(&comm->error, &sample->scratch, 4 * sample->count, sizeof *scratch);
    TRY(comm_check_error(comm));
    sample->sorted[0] = scratch, sample->sorted[1] = scratch + sample->count;
    SortKey *keys = (SortKey *)(scratch + 2 * sample->count);
    count_neighbours(sample, stats->points, keys);
    sort_coordinates(sample, 0, (Span){stats->all.low1, stats->all.high1}, keys);
    sort_coordinates(sample, 1, (Span){stats->all.low2, stats->all.high2}, keys);
    return OK;
}

// Rounded edges keep the box the same from step to step, so the mesh reuses its transformed kernel.
static Span rounded_span(double low, double high, double margin) {
    const double unit = ldexp(1, ilogb(high - low + margin) - 2);
    return (Span){unit * (floor(low / unit) - 1), unit * (ceil(high / unit) + 1)};
}

Bounds sample_trimmed_box(const PointSample *sample, double trim, double margin) {
    const int64_t first = (int64_t)(trim * (double)sample->count), last = sample->count - 1 - first;
    const Span x1_span = rounded_span(sample->sorted[0][first], sample->sorted[0][last], margin),
               x2_span = rounded_span(sample->sorted[1][first], sample->sorted[1][last], margin);
    return (Bounds){x1_span.low, x1_span.high, x2_span.low, x2_span.high};
}

Bounds sample_dense_box(const PointSample *sample, double min_neighbours, double margin) {
    Bounds box = NO_BOUNDS;
    for (const Sample *s = sample->samples; s < sample->samples + sample->count; s++)
        if (s->neighbours > min_neighbours) box = bounds_add(box, s->x1, s->x2);
    if (bounds_empty(box)) return box;
    const Span x1_span = rounded_span(box.low1, box.high1, margin),
               x2_span = rounded_span(box.low2, box.high2, margin);
    return (Bounds){x1_span.low, x1_span.high, x2_span.low, x2_span.high};
}

void sample_release(PointSample *sample) {
    buffer_release(&sample->local);
    buffer_release(&sample->all);
    buffer_release(&sample->scratch);
}
