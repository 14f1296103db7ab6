#include "velocity/images.h"

static double circulation_in_fluid(const Batch *batch, int64_t i) {
    return batch->x2[i] < 0 ? batch_circulation(batch, i) : 0;
}

// Converts the velocity at (x1, -|x2|) into that at (x1, x2). A component that the kernel makes
// vanish on the wall is set to exactly 0 there.
static Complex reflect(const BiotSavart *kernel, double x2, Complex u) {
    if (x2 == 0) return kernel->kind == KERNEL_IMAGE ? creal(u) : 0;
    return x2 > 0 ? complex_of(creal(u), 0 - cimag(u)) : u;
}

static bool reaches_wall(Bounds bounds) {
    return bounds.high2 >= 0;
}

// Redirects `batch` to folded copies of its x2 and circulation, which are written to `storage`.
static void fold_batch(Batch *batch, double *storage) {
    double *restrict x2 = storage, *restrict gamma = storage + batch->count;
    for (int64_t i = 0; i < batch->count; i++)
        x2[i] = -fabs(batch->x2[i]);
    for (int64_t i = 0; batch->gamma && i < batch->count; i++)
        gamma[i] = circulation_in_fluid(batch, i);
    batch->x2 = x2;
    if (batch->gamma) batch->gamma = gamma;
}

static int64_t storage_needed(const Batch *batch) {
    return batch->gamma ? 2 * batch->count : batch->count;
}

Status images_fold(Comm *comm, double period, bool has_wall, Batches given, FoldedPoints *folded) {
    PointStats *stats = &folded->stats;
    TRY(point_stats_take(comm, period, given, stats));
    int64_t size = 0;
    for (int b = 0; b < given.count; b++) {
        folded->batch[b] = given.batch[b];
        if (reaches_wall(stats->of_batch[b])) size += storage_needed(&given.batch[b]);
    }
    folded->batches = (Batches){folded->batch, given.count};
    if (!has_wall || !reaches_wall(stats->all)) return OK;

    double *storage = buffer_reserve(&comm->error, &folded->storage, size, sizeof *storage);
    stats->mine = NO_BOUNDS;
    for (int b = 0; storage && b < given.count; b++) {
        Batch *batch = &folded->batch[b];
        Bounds *bounds = &stats->of_batch[b];
        if (reaches_wall(*bounds)) {
            fold_batch(batch, storage);
            storage += storage_needed(batch);
            const Span x2_span = span_of(batch->x2, batch->count);
            *bounds = (Bounds){bounds->low1, bounds->high1, x2_span.low, x2_span.high};
        }
        stats->mine = bounds_union(stats->mine, *bounds);
    }
    Reduction reduction = {0};
    bounds_to_maxima(stats->mine, reduction.maxima);
    TRY(comm_allreduce_mixed(comm, &reduction));
    stats->all = bounds_of_maxima(reduction.maxima);
    return OK;
}

void images_unfold(const BiotSavart *kernel, Batches given, const FoldedPoints *folded) {
    for (int b = 0; b < given.count; b++) {
        const Batch *batch = &given.batch[b];
        if (!batch->u1 || batch->x2 == folded->batch[b].x2) continue;
        for (int64_t i = 0; i < batch->count; i++) {
            const Complex u = reflect(kernel, batch->x2[i], complex_of(batch->u1[i], batch->u2[i]));
            batch->u1[i] = creal(u);
            batch->u2[i] = cimag(u);
        }
    }
}

void folded_release(FoldedPoints *folded) {
    buffer_release(&folded->storage);
}

// Sums Γ below `x2_limit` in fixed point. The terms are integers, so their order does not matter.
HOT_LOOP static double sum_fixed_point(const Batch *batch, double x2_limit, double scale) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int64_t i = 0; i < batch->count; i++) {
        const double term = nearest_integer(batch->gamma[i] * scale);
        sum += batch->x2[i] < x2_limit ? term : 0;
    }
    return sum;
}

double fluid_circulation(Comm *comm, bool has_wall, Batches batches) {
    double bound;
    if (circulation_bound(comm, batches, &bound) != OK) return 0;
    const double scale = fixed_point_scale(bound);
    int64_t sum = 0;
    for (const Batch *batch = batches.batch; batch < batches.batch + batches.count; batch++)
        if (batch->gamma) sum += (int64_t)sum_fixed_point(batch, has_wall ? 0 : INFINITY, scale);
    return (double)comm_sum(comm, sum) / scale;
}

static Complex free_sum(const BiotSavart *kernel, Batches batches, double x1, double x2) {
    Complex field = 0;
    for (const Batch *batch = batches.batch; batch < batches.batch + batches.count; batch++)
        for (int64_t i = 0; batch->gamma && i < batch->count; i++)
            field +=
                batch->gamma[i] * biot_savart_field(kernel, x1 - batch->x1[i], x2 - batch->x2[i]);
    return images_velocity(kernel, field, 0);
}

Complex images_exact_sum(const BiotSavart *kernel, Batches batches, double x1, double x2) {
    if (kernel->kind == KERNEL_FREE) return free_sum(kernel, batches, x1, x2);
    Complex field = 0, mirrored = 0;
    for (const Batch *batch = batches.batch; batch < batches.batch + batches.count; batch++)
        for (int64_t i = 0; i < batch->count; i++) {
            const double gamma = circulation_in_fluid(batch, i), d1 = x1 - batch->x1[i];
            if (gamma == 0) continue;
            field += gamma * biot_savart_field(kernel, d1, -fabs(x2) - batch->x2[i]);
            mirrored += gamma * biot_savart_field(kernel, d1, fabs(x2) - batch->x2[i]);
        }
    return reflect(kernel, x2, images_velocity(kernel, field, mirrored));
}
