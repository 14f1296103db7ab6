#include "base/comm.h"

#include <limits.h>
#include <string.h>

// MPI counts are ints, so longer reductions go in pieces.
static const int64_t PIECE_BYTES = INT64_C(1) << 30;

enum { TAG_OF_SCAN = 1 };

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
    int culprit = comm->error.status == OK ? comm->size : comm->rank;
    comm_allreduce(comm, &culprit, 1, MPI_INT, MPI_MIN);
    if (culprit < comm->size)
        MPI_Bcast(&comm->error, sizeof comm->error, MPI_BYTE, culprit, comm->mpi_comm);
    return comm->error.status;
}

void comm_allreduce(Comm *comm, void *values, int64_t count, MPI_Datatype type, MPI_Op operation) {
    if (comm->size == 1) return;
    const double started = profile_now(&comm->profile);
    int size;
    MPI_Type_size(type, &size);
    const int64_t piece = PIECE_BYTES / size;
    for (int64_t done = 0; done < count; done += piece)
        MPI_Allreduce(MPI_IN_PLACE, (char *)values + done * size, (int)min(piece, count - done),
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

// NOLINTNEXTLINE(readability-non-const-parameter): MPI gives the types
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

// By doubling, since MPI_Exscan is often a chain through all the ranks.
int64_t comm_exscan(Comm *comm, int64_t value) {
    const double started = profile_now(&comm->profile);
    int64_t sum = value;
    for (int reach = 1; reach < comm->size; reach *= 2) {
        int64_t below = 0;
        MPI_Sendrecv(&sum, 1, MPI_INT64_T,
                     comm->rank + reach < comm->size ? comm->rank + reach : MPI_PROC_NULL,
                     TAG_OF_SCAN, &below, 1, MPI_INT64_T,
                     comm->rank >= reach ? comm->rank - reach : MPI_PROC_NULL, TAG_OF_SCAN,
                     comm->mpi_comm, MPI_STATUS_IGNORE);
        sum += below;
    }
    comm_log_collective(comm, started, 16);
    return sum - value;
}

void comm_allgather(Comm *comm, const void *mine, void *all, size_t size) {
    const double started = profile_now(&comm->profile);
    MPI_Allgather(mine, (int)size, MPI_BYTE, all, (int)size, MPI_BYTE, comm->mpi_comm);
    comm_log_collective(comm, started, 2.0 * (double)size * (comm->size - 1));
}

// `layout` has each rank's count, and then each one's first item.
static void gather_runs(Comm *comm, void *items, const int *layout, size_t size) {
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

Status comm_allgatherv_in_place(Comm *comm, void *items, const Range *runs, size_t size) {
    if (comm->size == 1) return comm->error.status;
    int *layout = allocate(&comm->error, 2 * (int64_t)comm->size, sizeof *layout);
    for (int rank = 0; layout && rank < comm->size; rank++) {
        if (runs[rank].first + runs[rank].count > INT_MAX)
            fail(&comm->error, FAILED,
                 "more than 2^31 items cannot be gathered on one rank; use -velocity mesh");
        layout[rank] = (int)runs[rank].count;
        layout[comm->size + rank] = (int)runs[rank].first;
    }
    if (comm_check_error(comm) == OK && layout) gather_runs(comm, items, layout, size);
    free(layout);
    return comm->error.status;
}

// Each value is all zero bits but on one rank. Unlike a gather, this needs no memory.
void comm_allgather_blocks(Comm *comm, double *values, int64_t total) {
    const Range mine = comm_local_range(comm, total);
    if (total == 0) return;
    memset(values, 0, (size_t)mine.first * sizeof *values);
    memset(values + mine.first + mine.count, 0,
           (size_t)(total - mine.first - mine.count) * sizeof *values);
    comm_allreduce(comm, values, total, MPI_UINT64_T, MPI_BOR);
}

Status comm_allgatherv(Comm *comm, const void *mine, int64_t count, size_t size, Buffer *all,
                       int64_t *total) {
    Range *runs = allocate(&comm->error, comm->size, sizeof *runs);
    *total = 0;
    if (comm_check_error(comm) == OK && runs) {
        comm_allgather(comm, &(Range){0, count}, runs, sizeof *runs);
        for (int rank = 0; rank < comm->size; *total += runs[rank++].count)
            runs[rank].first = *total;
        char *items = buffer_reserve(&comm->error, all, *total, size);
        if (items && count > 0)
            memcpy(items + (size_t)runs[comm->rank].first * size, mine, (size_t)count * size);
        comm_allgatherv_in_place(comm, items, runs, size);
    }
    free(runs);
    return comm->error.status;
}
