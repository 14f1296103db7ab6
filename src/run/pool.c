#include "run/pool.h"

#include <string.h>

#include "base/mail.h"

Status pool_create(Team *team, int64_t length, Pool *pool) {
    const Range share = team_share(team, length);
    *pool = (Pool){.length = length,
                   .share = share,
                   .means = allocate(&team->error, share.count, sizeof(double)),
                   .squares = allocate(&team->error, share.count, sizeof(double))};
    return team_agree(team);
}

void pool_release(Pool *pool) {
    free(pool->means);
    free(pool->squares);
    *pool = (Pool){0};
}

static void fold(Pool *pool, const double *values) {
    const double replicas = (double)++pool->replicas;
    for (int64_t i = 0; i < pool->share.count; i++) {
        const double departure = values[i] - pool->means[i];
        pool->means[i] += departure / replicas;
        pool->squares[i] += departure * (values[i] - pool->means[i]);
    }
}

// A parcel has the replica's index, and then a share of its values.
Status pool_add(Team *team, Pool *pool, int64_t index, const double *values) {
    Mailbox out = {0}, in = {0};
    for (int rank = 0; values && rank < team->size; rank++) {
        const Range share = even_share(pool->length, rank, team->size);
        double *mailed = mailbox_add(&out, rank, 1 + share.count, sizeof *mailed, &team->error);
        if (!mailed) break;
        mailed[0] = (double)index;
        memcpy(mailed + 1, values + share.first, (size_t)share.count * sizeof *mailed);
    }
    const int count = mail_post(team, &out, &in) == OK ? in.count : 0;
    for (int64_t p = 0, end = pool->replicas + count; pool->replicas < end; p = (p + 1) % count) {
        const double *mailed = parcel_data(&in, (int)p);
        if (mailed[0] == (double)pool->replicas) fold(pool, mailed + 1);
    }
    mailbox_release(&out);
    mailbox_release(&in);
    return team->error.status;
}

void pool_read(Team *team, const Pool *pool, Range part, double *means, double *errors) {
    const double replicas = (double)pool->replicas;
    for (int64_t i = 0; i < part.count; i++) {
        const int64_t own = part.first + i - pool->share.first;
        const bool is_own = own >= 0 && own < pool->share.count;
        means[i] = is_own ? pool->means[own] : 0;
        errors[i] =
            is_own && replicas > 1 ? sqrt(pool->squares[own] / (replicas - 1) / replicas) : 0;
    }
    // Each value has one owner and is all zero bits elsewhere.
    team_reduce(team, means, part.count, MPI_UINT64_T, MPI_BOR);
    team_reduce(team, errors, part.count, MPI_UINT64_T, MPI_BOR);
}
