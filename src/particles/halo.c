#include "particles/halo.h"

static Range whole_blocks(Range run) {
    const int64_t first = run.first - run.first % HALO_BLOCK;
    const int64_t end = (run.first + run.count + HALO_BLOCK - 1) / HALO_BLOCK * HALO_BLOCK;
    return (Range){first, run.count > 0 ? end - first : 0};
}

// `counts` has each rank's particles, and then room for what is lent to and borrowed from each.
static Status lend(Team *team, const Particles *particles, int64_t *counts, Position *lent,
                   Halo *halo) {
    int64_t *lending = counts + team->size, *borrowing = lending + team->size;
    *halo = (Halo){.mine.count = particles->count};
    for (int rank = 0; rank < team->size; halo->total += counts[rank++])
        if (rank == team->rank) halo->mine.first = halo->total;
    Range theirs = {0, 0};
    for (int rank = 0, packed = 0; rank < team->size; rank++) {
        theirs = (Range){theirs.first + theirs.count, counts[rank]};
        if (rank == team->rank) continue;
        const Range wanted = range_meet(whole_blocks(theirs), halo->mine);
        for (int64_t place = wanted.first; place < wanted.first + wanted.count; place++)
            lent[packed++] = halo_position(halo, particles, place);
        lending[rank] = wanted.count;
        borrowing[rank] = range_meet(whole_blocks(halo->mine), theirs).count;
    }
    return team_exchange(team, lent, lending, halo->borrowed, borrowing, sizeof *lent);
}

Status halo_fetch(Team *team, const Particles *particles, Halo *halo) {
    int64_t *counts = allocate(&team->error, 3 * (int64_t)team->size, sizeof *counts);
    // At worst, each other particle of its two end blocks is on a rank of its own.
    Position *lent = allocate(&team->error, min(team->size, HALO_BLOCK) * HALO_BLOCK, sizeof *lent);
    if (team_agree(team) == OK) {
        team_gather_each(team, &particles->count, counts, sizeof *counts);
        lend(team, particles, counts, lent, halo);
    }
    free(counts);
    free(lent);
    return team->error.status;
}
