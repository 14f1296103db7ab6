#include "ensemble/running_stats.h"

#include <string.h>

#include "base/exchange.h"

Status running_stats_create(Comm *comm, int64_t length, RunningStats *running) {
    const Range block = comm_local_range(comm, length);
    *running = (RunningStats){.length = length,
                              .block = block,
                              .means = allocate(&comm->error, block.count, sizeof(double)),
                              .squares = allocate(&comm->error, block.count, sizeof(double))};
    return comm_check_error(comm);
}

void running_stats_release(RunningStats *running) {
    free(running->means);
    free(running->squares);
    *running = (RunningStats){0};
}

static void accumulate(RunningStats *running, const double *values) {
    const double replicas = (double)++running->replicas;
    for (int64_t i = 0; i < running->block.count; i++) {
        const double deviation = values[i] - running->means[i];
        running->means[i] += deviation / replicas;
        running->squares[i] += deviation * (values[i] - running->means[i]);
    }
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

void running_stats_read(Comm *comm, const RunningStats *running, Range part, double *means,
                        double *errors) {
    const double replicas = (double)running->replicas;
    for (int64_t i = 0; i < part.count; i++) {
        const int64_t own = part.first + i - running->block.first;
        const bool is_own = own >= 0 && own < running->block.count;
        means[i] = is_own ? running->means[own] : 0;
        errors[i] =
            is_own && replicas > 1 ? sqrt(running->squares[own] / (replicas - 1) / replicas) : 0;
    }
    // Each value is all zero bits except on its owner, so a bitwise OR gathers it exactly.
    comm_allreduce(comm, means, part.count, MPI_UINT64_T, MPI_BOR);
    comm_allreduce(comm, errors, part.count, MPI_UINT64_T, MPI_BOR);
}
