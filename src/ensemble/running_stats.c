#include "ensemble/running_stats.h"

#include <string.h>

#include "base/exchange.h"

Status running_stats_create(Comm *comm, int64_t length, RunningStats *pool) {
    const Range share = comm_local_range(comm, length);
    *pool = (RunningStats){.length = length,
                           .share = share,
                           .means = allocate(&comm->error, share.count, sizeof(double)),
                           .squares = allocate(&comm->error, share.count, sizeof(double))};
    return comm_check_error(comm);
}

void running_stats_release(RunningStats *pool) {
    free(pool->means);
    free(pool->squares);
    *pool = (RunningStats){0};
}

static void fold(RunningStats *pool, const double *values) {
    const double replicas = (double)++pool->replicas;
    for (int64_t i = 0; i < pool->share.count; i++) {
        const double departure = values[i] - pool->means[i];
        pool->means[i] += departure / replicas;
        pool->squares[i] += departure * (values[i] - pool->means[i]);
    }
}

// A parcel has the replica's index, and then a share of its values.
Status running_stats_add(Comm *comm, RunningStats *pool, int64_t index, const double *values) {
    ExchangeBuffer out = {0}, in = {0};
    for (int rank = 0; values && rank < comm->size; rank++) {
        const Range share = block_range(pool->length, rank, comm->size);
        double *packed =
            exchange_buffer_add(&out, rank, 1 + share.count, sizeof *packed, &comm->error);
        if (!packed) break;
        packed[0] = (double)index;
        memcpy(packed + 1, values + share.first, (size_t)share.count * sizeof *packed);
    }
    const int count = sparse_exchange(comm, &out, &in) == OK ? in.count : 0;
    for (int64_t p = 0, end = pool->replicas + count; pool->replicas < end; p = (p + 1) % count) {
        const double *packed = message_data(&in, (int)p);
        if (packed[0] == (double)pool->replicas) fold(pool, packed + 1);
    }
    exchange_buffer_release(&out);
    exchange_buffer_release(&in);
    return comm->error.status;
}

void running_stats_read(Comm *comm, const RunningStats *pool, Range part, double *means,
                        double *errors) {
    const double replicas = (double)pool->replicas;
    for (int64_t i = 0; i < part.count; i++) {
        const int64_t own = part.first + i - pool->share.first;
        const bool is_own = own >= 0 && own < pool->share.count;
        means[i] = is_own ? pool->means[own] : 0;
        errors[i] =
            is_own && replicas > 1 ? sqrt(pool->squares[own] / (replicas - 1) / replicas) : 0;
    }
    // Each value has one owner and is all zero bits elsewhere.
    comm_allreduce(comm, means, part.count, MPI_UINT64_T, MPI_BOR);
    comm_allreduce(comm, errors, part.count, MPI_UINT64_T, MPI_BOR);
}
