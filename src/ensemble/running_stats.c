#include "ensemble/running_stats.h"

#include <string.h>

#include "base/exchange.h"

static RunningMean create_mean(StatsKind kind, int64_t count, Error *error) {
    return (RunningMean){allocate(error, count, sizeof(double)),
                         kind.skips_nan ? allocate(error, count, sizeof(double)) : NULL};
}

Status running_stats_create(Comm *comm, StatsKind kind, int64_t length, RunningStats *running) {
    const Range block = comm_local_range(comm, length);
    *running =
        (RunningStats){kind, length, block, .all = create_mean(kind, block.count, &comm->error),
                       .squares = allocate(&comm->error, block.count, sizeof(double))};
    for (int b = 0; kind.has_batches && b < SOBOL_BATCHES; b++)
        running->batches[b] = create_mean(kind, block.count, &comm->error);
    return comm_check_error(comm);
}

void running_stats_release(RunningStats *running) {
    for (int b = -1; b < SOBOL_BATCHES; b++) {
        const RunningMean *mean = b < 0 ? &running->all : &running->batches[b];
        free(mean->means);
        free(mean->counts);
    }
    free(running->squares);
    *running = (RunningStats){0};
}

static double batch_size(const RunningStats *running, int batch) {
    return (double)sobol_batch_size(running->kind.first_replica, running->replicas, batch);
}

// `size` counts the replicas with this one. `squares` may be NULL.
static void update(RunningMean *mean, double *squares, double size, const double *values,
                   int64_t count) {
    for (int64_t i = 0; i < count; i++) {
        if (mean->counts && isnan(values[i])) continue;
        const double deviation = values[i] - mean->means[i];
        mean->means[i] += deviation / (mean->counts ? ++mean->counts[i] : size);
        if (squares) squares[i] += deviation * (values[i] - mean->means[i]);
    }
}

static void accumulate(RunningStats *running, const double *values) {
    const int batch = sobol_batch(running->kind.first_replica + running->replicas++);
    update(&running->all, running->squares, (double)running->replicas, values,
           running->block.count);
    if (running->kind.has_batches)
        update(&running->batches[batch], NULL, batch_size(running, batch), values,
               running->block.count);
}

// Each message holds the replica's index, followed by the receiver's block of its values.
Status running_stats_add(Comm *comm, RunningStats *running, int64_t index, const double *values) {
    ExchangeBuffer out = {0}, in = {0};
    for (int rank = 0; values && rank < comm->size; rank++) {
        const Range block = block_range(running->length, rank, comm->size);
        double *packed =
            exchange_buffer_add(&out, rank, 1 + block.count, sizeof *packed, &comm->error);
        if (!packed) break;
        packed[0] = (double)index;
        memcpy(packed + 1, values + block.first, (size_t)block.count * sizeof *packed);
    }
    const int count = sparse_exchange(comm, &out, &in) == OK ? in.count : 0;
    for (int64_t p = 0, end = running->replicas + count; running->replicas < end;
         p = (p + 1) % count) {
        const double *packed = message_data(&in, (int)p);
        if (packed[0] == (double)running->replicas) accumulate(running, packed + 1);
    }
    exchange_buffer_release(&out);
    exchange_buffer_release(&in);
    return comm->error.status;
}

static double count_in_batch(const RunningStats *running, int batch, int64_t i) {
    const double *counts = running->batches[batch].counts;
    return counts ? counts[i] : batch_size(running, batch);
}

// Returns the variance of one replica that would give the mean its error. With K batches that is
// their mean square in an analysis of variance. It has only K - 1 degrees of freedom, so it is
// multiplied by the variance of Student's t for those, over that for n - 1. The usual interval for
// n replicas then holds.
static double effective_variance(const RunningStats *running, int64_t i, double n) {
    double between = 0, batches = 0;
    for (int b = 0; running->kind.has_batches && b < SOBOL_BATCHES; b++) {
        const double count = count_in_batch(running, b, i);
        between += count * square(running->batches[b].means[i] - running->all.means[i]);
        batches += count > 0;
    }
    if (batches < 4) return running->squares[i] / (n - 1);
    return between / (batches - 3) * (n - 3) / (n - 1);
}

static double statistic_at(const RunningStats *running, Statistic statistic, int64_t i) {
    const double n = running->all.counts ? running->all.counts[i] : (double)running->replicas;
    const int batch = (int)statistic - BATCH_MEAN;
    if (batch >= 0)
        return count_in_batch(running, batch, i) > 0 ? running->batches[batch].means[i] : NAN;
    if (statistic == MEAN) return n > 0 ? running->all.means[i] : NAN;
    if (n < 2) return NAN;
    return sqrt(statistic == STANDARD_ERROR ? effective_variance(running, i, n) / n
                                            : running->squares[i] / (n - 1));
}

void running_stats_read(Comm *comm, const RunningStats *running, Statistic statistic, Range part,
                        double *values) {
    for (int64_t i = 0; i < part.count; i++) {
        const int64_t own = part.first + i - running->block.first;
        const bool is_own = own >= 0 && own < running->block.count;
        values[i] = is_own ? statistic_at(running, statistic, own) : 0;
    }
    // Each value is all zero bits except on its owner, so a bitwise OR gathers it exactly.
    comm_allreduce(comm, values, part.count, MPI_UINT64_T, MPI_BOR);
}
