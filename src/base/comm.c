#include "base/comm.h"

#include <limits.h>
#include <string.h>

// MPI counts are ints, so longer reductions are split into chunks of this size.
static const int64_t CHUNK_BYTES = INT64_C(1) << 30;

enum { TAG_SCAN = 1 };

Comm comm_wrap(MPI_Comm mpi_comm) {
    Comm comm = {.mpi_comm = mpi_comm, .profile.since = MPI_Wtime()};
    MPI_Comm_rank(mpi_comm, &comm.rank);
    MPI_Comm_size(mpi_comm, &comm.size);
    return comm;
}

void comm_log_collective(Comm *comm, double started, double bytes) {
    if (comm->size == 1) return;
    PhaseStats *stats = profile_current(&comm->profile);
    stats->waiting += profile_now(&comm->profile) - started;
    stats->bytes += bytes;
    stats->collectives += 1;
}

Status comm_check_error(Comm *comm) {
    int failed_rank = comm->error.status == OK ? comm->size : comm->rank;
    comm_allreduce(comm, &failed_rank, 1, MPI_INT, MPI_MIN);
    if (failed_rank < comm->size)
        MPI_Bcast(&comm->error, sizeof comm->error, MPI_BYTE, failed_rank, comm->mpi_comm);
    return comm->error.status;
}

Status comm_check_interrupt(Comm *comm) {
    if (!comm->interrupt) return OK;
    if (*comm->interrupt)
        fail(&comm->error, STOPPED_EARLY,
             "stopped during the set-up, before any step; give the same command again");
    return comm_check_error(comm);
}

void comm_allreduce(Comm *comm, void *values, int64_t count, MPI_Datatype type, MPI_Op operation) {
    if (comm->size == 1) return;
    const double started = profile_now(&comm->profile);
    int size;
    MPI_Type_size(type, &size);
    const int64_t chunk = CHUNK_BYTES / size;
    for (int64_t done = 0; done < count; done += chunk)
        MPI_Allreduce(MPI_IN_PLACE, (char *)values + done * size, (int)min(chunk, count - done),
                      type, operation, comm->mpi_comm);
    comm_log_collective(comm, started, 4.0 * (double)count * size);
}

int64_t comm_sum(Comm *comm, int64_t value) {
    comm_allreduce(comm, &value, 1, MPI_INT64_T, MPI_SUM);
    return value;
}

double comm_max(Comm *comm, double value) {
    comm_allreduce(comm, &value, 1, MPI_DOUBLE, MPI_MAX);
    return value;
}

Status comm_allreduce_checked(Comm *comm, double *values, int64_t count, MPI_Op operation) {
    values[count] = comm->error.status != OK;
    comm_allreduce(comm, values, count + 1, MPI_DOUBLE, operation);
    return values[count] > 0 ? comm_check_error(comm) : OK;
}

// NOLINTNEXTLINE(readability-non-const-parameter): MPI prescribes the signature
static void combine_reductions(void *from, void *into, int *count, MPI_Datatype *type) {
    (void)count, (void)type;
    const Reduction *other = from;
    Reduction *reduction = into;
    for (int i = 0; i < REDUCTION_LENGTH; i++) {
        reduction->sums[i] += other->sums[i];
        reduction->maxima[i] = max(reduction->maxima[i], other->maxima[i]);
    }
    reduction->failures += other->failures;
}

Status comm_allreduce_mixed(Comm *comm, Reduction *reduction) {
    if (comm->size == 1) return comm->error.status;
    reduction->failures = comm->error.status != OK;
    MPI_Datatype type;
    MPI_Op operation;
    MPI_Type_contiguous(sizeof *reduction / sizeof(double), MPI_DOUBLE, &type);
    MPI_Type_commit(&type);
    MPI_Op_create(combine_reductions, true, &operation);
    comm_allreduce(comm, reduction, 1, type, operation);
    MPI_Op_free(&operation);
    MPI_Type_free(&type);
    return reduction->failures > 0 ? comm_check_error(comm) : OK;
}

void comm_broadcast(Comm *comm, double *values, int count) {
    const double started = profile_now(&comm->profile);
    MPI_Bcast(values, count, MPI_DOUBLE, 0, comm->mpi_comm);
    comm_log_collective(comm, started, 16.0 * count);
}

// Uses recursive doubling, since MPI_Exscan is often implemented as a chain through all the ranks.
int64_t comm_exscan(Comm *comm, int64_t value) {
    const double started = profile_now(&comm->profile);
    int64_t sum = value;
    for (int distance = 1; distance < comm->size; distance *= 2) {
        int64_t below = 0;
        MPI_Sendrecv(&sum, 1, MPI_INT64_T,
                     comm->rank + distance < comm->size ? comm->rank + distance : MPI_PROC_NULL,
                     TAG_SCAN, &below, 1, MPI_INT64_T,
                     comm->rank >= distance ? comm->rank - distance : MPI_PROC_NULL, TAG_SCAN,
                     comm->mpi_comm, MPI_STATUS_IGNORE);
        sum += below;
    }
    comm_log_collective(comm, started, 16);
    return sum - value;
}

void comm_allgather(Comm *comm, const void *local, void *all, size_t size) {
    const double started = profile_now(&comm->profile);
    MPI_Allgather(local, (int)size, MPI_BYTE, all, (int)size, MPI_BYTE, comm->mpi_comm);
    comm_log_collective(comm, started, 2.0 * (double)size * (comm->size - 1));
}

// `layout` holds each rank's count, followed by each rank's displacement.
static void allgatherv_ranges(Comm *comm, void *items, const int *layout, size_t size) {
    const double started = profile_now(&comm->profile);
    double others = -layout[comm->rank];
    for (int rank = 0; rank < comm->size; rank++)
        others += layout[rank];
    MPI_Datatype item;
    MPI_Type_contiguous((int)size, MPI_BYTE, &item);
    MPI_Type_commit(&item);
    MPI_Allgatherv(MPI_IN_PLACE, 0, item, items, layout, layout + comm->size, item, comm->mpi_comm);
    MPI_Type_free(&item);
    comm_log_collective(comm, started, 2 * others * (double)size);
}

Status comm_allgatherv_in_place(Comm *comm, void *items, const Range *ranges, size_t size) {
    if (comm->size == 1) return comm->error.status;
    int *layout = allocate(&comm->error, 2 * (int64_t)comm->size, sizeof *layout);
    for (int rank = 0; layout && rank < comm->size; rank++) {
        if (ranges[rank].first + ranges[rank].count > INT_MAX)
            fail(&comm->error, FAILED,
                 "more than 2^31 items cannot be gathered on one rank; use -velocity mesh");
        layout[rank] = (int)ranges[rank].count;
        layout[comm->size + rank] = (int)ranges[rank].first;
    }
    if (comm_check_error(comm) == OK && layout) allgatherv_ranges(comm, items, layout, size);
    free(layout);
    return comm->error.status;
}

// Each rank zeroes the values that it does not own, so a bitwise OR assembles the array. Unlike
// MPI_Allgatherv, this allocates nothing.
void comm_allgather_blocks(Comm *comm, double *values, int64_t total) {
    const Range local = comm_local_range(comm, total);
    if (total == 0) return;
    memset(values, 0, (size_t)local.first * sizeof *values);
    memset(values + local.first + local.count, 0,
           (size_t)(total - local.first - local.count) * sizeof *values);
    comm_allreduce(comm, values, total, MPI_UINT64_T, MPI_BOR);
}

Status comm_allgatherv(Comm *comm, const void *local, int64_t count, size_t size, Buffer *all,
                       int64_t *total) {
    Range *ranges = allocate(&comm->error, comm->size, sizeof *ranges);
    *total = 0;
    if (comm_check_error(comm) == OK && ranges) {
        comm_allgather(comm, &(Range){0, count}, ranges, sizeof *ranges);
        for (int rank = 0; rank < comm->size; *total += ranges[rank++].count)
            ranges[rank].first = *total;
        char *items = buffer_reserve(&comm->error, all, *total, size);
        if (items && count > 0)
            memcpy(items + (size_t)ranges[comm->rank].first * size, local, (size_t)count * size);
        comm_allgatherv_in_place(comm, items, ranges, size);
    }
    free(ranges);
    return comm->error.status;
}
