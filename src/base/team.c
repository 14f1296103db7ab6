#include "base/team.h"

#include <limits.h>
#include <string.h>

// MPI counts are ints, so longer reductions go in pieces.
static const int64_t PIECE_BYTES = INT64_C(1) << 30;

enum { TAG_OF_SCAN = 1 };

Team team_on(MPI_Comm comm) {
    Team team = {.comm = comm, .profile.since = MPI_Wtime()};
    MPI_Comm_rank(comm, &team.rank);
    MPI_Comm_size(comm, &team.size);
    return team;
}

void team_count_collective(Team *team, double started, double bytes) {
    if (team->size == 1) return;
    PhaseStats *stats = profile_current(&team->profile);
    stats->waiting += profile_now(&team->profile) - started;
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
    const double started = profile_now(&team->profile);
    int size;
    MPI_Type_size(type, &size);
    const int64_t piece = PIECE_BYTES / size;
    for (int64_t done = 0; done < count; done += piece)
        MPI_Allreduce(MPI_IN_PLACE, (char *)values + done * size, (int)min(piece, count - done),
                      type, operation, team->comm);
    team_count_collective(team, started, 4.0 * (double)count * size);
}

int64_t team_sum(Team *team, int64_t value) {
    team_reduce(team, &value, 1, MPI_INT64_T, MPI_SUM);
    return value;
}

double team_max(Team *team, double value) {
    team_reduce(team, &value, 1, MPI_DOUBLE, MPI_MAX);
    return value;
}

Status team_reduce_and_agree(Team *team, double *values, int64_t count, MPI_Op operation) {
    values[count] = team->error.status != OK;
    team_reduce(team, values, count + 1, MPI_DOUBLE, operation);
    return values[count] > 0 ? team_agree(team) : OK;
}

// NOLINTNEXTLINE(readability-non-const-parameter): MPI gives the types
static void join_tallies(void *from, void *into, int *count, MPI_Datatype *type) {
    (void)count, (void)type;
    const Tally *other = from;
    Tally *tally = into;
    for (int i = 0; i < TALLY_LENGTH; i++) {
        tally->sums[i] += other->sums[i];
        tally->maxima[i] = max(tally->maxima[i], other->maxima[i]);
    }
    tally->failures += other->failures;
}

Status team_tally(Team *team, Tally *tally) {
    if (team->size == 1) return team->error.status;
    tally->failures = team->error.status != OK;
    MPI_Datatype type;
    MPI_Op operation;
    MPI_Type_contiguous(sizeof *tally / sizeof(double), MPI_DOUBLE, &type);
    MPI_Type_commit(&type);
    MPI_Op_create(join_tallies, true, &operation);
    team_reduce(team, tally, 1, type, operation);
    MPI_Op_free(&operation);
    MPI_Type_free(&type);
    return tally->failures > 0 ? team_agree(team) : OK;
}

void team_broadcast(Team *team, double *values, int count) {
    const double started = profile_now(&team->profile);
    MPI_Bcast(values, count, MPI_DOUBLE, 0, team->comm);
    team_count_collective(team, started, 16.0 * count);
}

// By doubling, since MPI_Exscan is often a chain through all the ranks.
int64_t team_sum_before(Team *team, int64_t value) {
    const double started = profile_now(&team->profile);
    int64_t sum = value;
    for (int reach = 1; reach < team->size; reach *= 2) {
        int64_t below = 0;
        MPI_Sendrecv(&sum, 1, MPI_INT64_T,
                     team->rank + reach < team->size ? team->rank + reach : MPI_PROC_NULL,
                     TAG_OF_SCAN, &below, 1, MPI_INT64_T,
                     team->rank >= reach ? team->rank - reach : MPI_PROC_NULL, TAG_OF_SCAN,
                     team->comm, MPI_STATUS_IGNORE);
        sum += below;
    }
    team_count_collective(team, started, 16);
    return sum - value;
}

void team_gather_each(Team *team, const void *mine, void *all, size_t size) {
    const double started = profile_now(&team->profile);
    MPI_Allgather(mine, (int)size, MPI_BYTE, all, (int)size, MPI_BYTE, team->comm);
    team_count_collective(team, started, 2.0 * (double)size * (team->size - 1));
}

// `layout` has each rank's count, and then each one's first item.
static void gather_runs(Team *team, void *items, const int *layout, size_t size) {
    const double started = profile_now(&team->profile);
    double others = -layout[team->rank];
    for (int rank = 0; rank < team->size; rank++)
        others += layout[rank];
    MPI_Datatype item;
    MPI_Type_contiguous((int)size, MPI_BYTE, &item);
    MPI_Type_commit(&item);
    MPI_Allgatherv(MPI_IN_PLACE, 0, item, items, layout, layout + team->size, item, team->comm);
    MPI_Type_free(&item);
    team_count_collective(team, started, 2 * others * (double)size);
}

Status team_complete(Team *team, void *items, const Range *runs, size_t size) {
    if (team->size == 1) return team->error.status;
    int *layout = allocate(&team->error, 2 * (int64_t)team->size, sizeof *layout);
    for (int rank = 0; layout && rank < team->size; rank++) {
        if (runs[rank].first + runs[rank].count > INT_MAX)
            fail(&team->error, FAILED,
                 "more than 2^31 items cannot be gathered on one rank; use -velocity mesh");
        layout[rank] = (int)runs[rank].count;
        layout[team->size + rank] = (int)runs[rank].first;
    }
    if (team_agree(team) == OK && layout) gather_runs(team, items, layout, size);
    free(layout);
    return team->error.status;
}

// Each value is all zero bits but on one rank. Unlike a gather, this needs no memory.
void team_complete_shares(Team *team, double *values, int64_t total) {
    const Range mine = team_share(team, total);
    if (total == 0) return;
    memset(values, 0, (size_t)mine.first * sizeof *values);
    memset(values + mine.first + mine.count, 0,
           (size_t)(total - mine.first - mine.count) * sizeof *values);
    team_reduce(team, values, total, MPI_UINT64_T, MPI_BOR);
}

Status team_gather(Team *team, const void *mine, int64_t count, size_t size, Buffer *all,
                   int64_t *total) {
    Range *runs = allocate(&team->error, team->size, sizeof *runs);
    *total = 0;
    if (team_agree(team) == OK && runs) {
        team_gather_each(team, &(Range){0, count}, runs, sizeof *runs);
        for (int rank = 0; rank < team->size; *total += runs[rank++].count)
            runs[rank].first = *total;
        char *items = buffer_reserve(&team->error, all, *total, size);
        if (items && count > 0)
            memcpy(items + (size_t)runs[team->rank].first * size, mine, (size_t)count * size);
        team_complete(team, items, runs, size);
    }
    free(runs);
    return team->error.status;
}
