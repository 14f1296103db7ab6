#include "base/team.h"

#include <limits.h>
#include <string.h>

// MPI counts are ints, so longer transfers go in pieces.
static const int64_t PIECE_BYTES = INT64_C(1) << 30;

Team team_on(MPI_Comm comm) {
    Team team = {.comm = comm, .profile.since = MPI_Wtime()};
    MPI_Comm_rank(comm, &team.rank);
    MPI_Comm_size(comm, &team.size);
    return team;
}

static void count_collective(Team *team, double started, double bytes) {
    if (team->size == 1) return;
    PhaseStats *stats = profile_current(&team->profile);
    stats->waiting += MPI_Wtime() - started;
    stats->bytes += bytes;
    stats->collectives += 1;
}

Status team_agree(Team *team) {
    int culprit = team->error.status == OK ? team->size : team->rank;
    team_reduce(team, &culprit, 1, MPI_INT, MPI_MIN);
    if (culprit < team->size)
        MPI_Bcast(&team->error, sizeof team->error, MPI_BYTE, culprit, team->comm);
    return team->error.status;
}

void team_reduce(Team *team, void *values, int64_t count, MPI_Datatype type, MPI_Op operation) {
    if (team->size == 1) return;
    const double started = MPI_Wtime();
    int size;
    MPI_Type_size(type, &size);
    const int64_t piece = PIECE_BYTES / size;
    for (int64_t done = 0; done < count; done += piece)
        MPI_Allreduce(MPI_IN_PLACE, (char *)values + done * size, (int)min(piece, count - done),
                      type, operation, team->comm);
    count_collective(team, started, 4.0 * (double)count * size);
}

int64_t team_sum(Team *team, int64_t value) {
    team_reduce(team, &value, 1, MPI_INT64_T, MPI_SUM);
    return value;
}

double team_max(Team *team, double value) {
    team_reduce(team, &value, 1, MPI_DOUBLE, MPI_MAX);
    return value;
}

void team_broadcast(Team *team, double *values, int count) {
    const double started = MPI_Wtime();
    MPI_Bcast(values, count, MPI_DOUBLE, 0, team->comm);
    count_collective(team, started, 16.0 * count);
}

void team_sum_before(Team *team, int64_t *values, int count) {
    const double started = MPI_Wtime();
    MPI_Exscan(MPI_IN_PLACE, values, count, MPI_INT64_T, MPI_SUM, team->comm);
    if (team->rank == 0) memset(values, 0, (size_t)count * sizeof *values);
    count_collective(team, started, 16.0 * count);
}

void team_gather_each(Team *team, const void *mine, void *all, size_t size) {
    const double started = MPI_Wtime();
    MPI_Allgather(mine, (int)size, MPI_BYTE, all, (int)size, MPI_BYTE, team->comm);
    count_collective(team, started, 2.0 * (double)size * (team->size - 1));
}

Status team_complete(Team *team, void *items, const Range *runs, size_t size) {
    if (team->size == 1) return team->error.status;
    int *counts = allocate(&team->error, 2 * (int64_t)team->size, sizeof *counts);
    double total = 0;
    for (int rank = 0; counts && rank < team->size; rank++) {
        if (runs[rank].first + runs[rank].count > INT_MAX)
            fail(&team->error, FAILED,
                 "more than 2^31 items cannot be gathered on one rank; use -velocity mesh");
        counts[rank] = (int)runs[rank].count;
        counts[team->size + rank] = (int)runs[rank].first;
        total += (double)runs[rank].count;
    }
    if (team_agree(team) == OK) {
        const double started = MPI_Wtime();
        MPI_Datatype item;
        MPI_Type_contiguous((int)size, MPI_BYTE, &item);
        MPI_Type_commit(&item);
        MPI_Allgatherv(MPI_IN_PLACE, 0, item, items, counts, counts + team->size, item, team->comm);
        MPI_Type_free(&item);
        count_collective(team, started,
                         2 * (total - (double)runs[team->rank].count) * (double)size);
    }
    free(counts);
    return team->error.status;
}

Status subset_complete(Team *team, RankSubset subset, void *items, int64_t total, size_t size) {
    Range *runs = allocate(&team->error, team->size, sizeof *runs);
    if (team_agree(team) == OK) {
        for (int rank = 0; rank < team->size; rank++)
            runs[rank] = subset_share(subset, total, rank);
        team_complete(team, items, runs, size);
    }
    free(runs);
    return team->error.status;
}

Status team_complete_shares(Team *team, void *items, int64_t total, size_t size) {
    return subset_complete(team, (RankSubset){team->size, team->size}, items, total, size);
}

Status team_gather(Team *team, const void *mine, int64_t count, size_t size, Buffer *all,
                   int64_t *total) {
    Range own = {count, count};
    team_sum_before(team, &own.first, 1);
    *total = team_sum(team, count);
    Range *runs = allocate(&team->error, team->size, sizeof *runs);
    char *items = buffer_reserve(&team->error, all, *total, size);
    if (team_agree(team) == OK) {
        team_gather_each(team, &own, runs, sizeof own);
        if (count > 0) memcpy(items + (size_t)own.first * size, mine, (size_t)count * size);
        team_complete(team, items, runs, size);
    }
    free(runs);
    return team->error.status;
}

void team_announce(Team *team, const int64_t *send_counts, int64_t *receive_counts) {
    const double started = MPI_Wtime();
    MPI_Alltoall(send_counts, 1, MPI_INT64_T, receive_counts, 1, MPI_INT64_T, team->comm);
    count_collective(team, started, 16.0 * (team->size - 1));
}

// Starts the sends or receives of one side of an exchange; with no `requests`, only counts them.
static int post(Team *team, char *items, const int64_t *counts, size_t size, bool sending,
                MPI_Request *requests) {
    int posted = 0;
    for (int rank = 0; rank < team->size; rank++) {
        const int64_t bytes = counts[rank] * (int64_t)size;
        for (int64_t done = 0; rank != team->rank && done < bytes; done += PIECE_BYTES, posted++) {
            if (!requests) continue;
            const int piece = (int)min(PIECE_BYTES, bytes - done);
            if (sending)
                MPI_Isend(items + done, piece, MPI_BYTE, rank, 0, team->comm, &requests[posted]);
            else
                MPI_Irecv(items + done, piece, MPI_BYTE, rank, 0, team->comm, &requests[posted]);
            profile_current(&team->profile)->bytes += piece;
        }
        if (bytes > 0) items += bytes;
    }
    return posted;
}

static size_t own_offset(const Team *team, const int64_t *counts, size_t size) {
    size_t offset = 0;
    for (int rank = 0; rank < team->rank; rank++)
        offset += (size_t)counts[rank] * size;
    return offset;
}

Status team_exchange(Team *team, const void *send, const int64_t *send_counts, void *receive,
                     const int64_t *receive_counts, size_t size) {
    const int receives = post(team, receive, receive_counts, size, false, NULL);
    const int messages = receives + post(team, (char *)send, send_counts, size, true, NULL);
    MPI_Request *requests = allocate(&team->error, messages, sizeof(MPI_Request));
    if (team_agree(team) == OK) {
        post(team, receive, receive_counts, size, false, requests);
        post(team, (char *)send, send_counts, size, true, requests + receives);
        if (send_counts[team->rank] > 0)
            memcpy((char *)receive + own_offset(team, receive_counts, size),
                   (const char *)send + own_offset(team, send_counts, size),
                   (size_t)send_counts[team->rank] * size);
        const double started = MPI_Wtime();
        MPI_Waitall(messages, requests, MPI_STATUSES_IGNORE);
        profile_current(&team->profile)->waiting += MPI_Wtime() - started;
        profile_current(&team->profile)->messages += messages;
    }
    free(requests);
    return team->error.status;
}
