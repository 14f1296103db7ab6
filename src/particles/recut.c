#include "particles/recut.h"

#include <string.h>

// In τ: a step of any particle, and the most that a burden may add to it.
static const double COMMON_COST = 500, MOST_BURDEN = 1500;

// Without this, a change anywhere would shift the cuts of all the ranks beyond it.
static const double SLACK = 0.015;

static int64_t blocks_of(int64_t total) {
    return (total + PARTICLE_BLOCK - 1) / PARTICLE_BLOCK;
}

Range even_cut(const Team *team, int rank, int64_t total) {
    const Range blocks = even_share(blocks_of(total), rank, team->size);
    const int64_t first = min(blocks.first * PARTICLE_BLOCK, total);
    return (Range){first, min(blocks.count * PARTICLE_BLOCK, total - first)};
}

int even_cut_owner(const Team *team, int64_t place, int64_t total) {
    const int64_t each = blocks_of(total) / team->size, extra = blocks_of(total) % team->size,
                  block = place / PARTICLE_BLOCK;
    return (int)(block < extra * (each + 1) ? block / (each + 1) : (block - extra) / each);
}

void recut_reserve(Team *team, Recut *recut) {
    const int64_t length = team->size + 1;
    recut->firsts = buffer_reserve(&team->error, &recut->places, 6 * length, sizeof(int64_t));
    if (!recut->firsts) return;
    recut->cuts = recut->firsts + length;
    recut->edges = (double *)(recut->cuts + length);
    recut->gathered = recut->cuts + 2 * length;
}

void recut_count(Team *team, Recut *recut, int64_t count) {
    team_gather_each(team, &count, recut->firsts + 1, sizeof count);
    recut->firsts[0] = 0;
    for (int rank = 0; rank < team->size; rank++)
        recut->firsts[rank + 1] += recut->firsts[rank];
    for (int rank = 0; rank < team->size; rank++)
        recut->cuts[rank] = even_cut(team, rank, recut->firsts[team->size]).first;
    recut->cuts[team->size] = recut->firsts[team->size];
}

static double cost_of(const Recut *recut, int rank, int64_t burden) {
    const double count = (double)recut_picked(recut, rank).count;
    return COMMON_COST * count + min((double)burden, MOST_BURDEN * count);
}

// `edges` become the costs up to each cut. They stay where the picks have theirs, except as far as
// a rank would have more than its share and some slack.
static void move_edges(int ranks, double *edges) {
    const double most = (1 + SLACK) * edges[ranks] / ranks;
    for (int rank = 1; rank < ranks; rank++)
        edges[rank] = min(edges[rank], edges[rank - 1] + most);
    for (int rank = ranks - 1; rank > 0; rank--)
        edges[rank] = max(edges[rank], edges[rank + 1] - most);
}

// A rank's cost is taken as spread evenly over its picks.
void recut_balance(const Team *team, Recut *recut, const int64_t *burdens, int stride) {
    double *edges = recut->edges, passed = 0;
    edges[0] = 0;
    for (int rank = 0; rank < team->size; rank++)
        edges[rank + 1] = edges[rank] + cost_of(recut, rank, burdens[(int64_t)rank * stride]);
    move_edges(team->size, edges);
    int next = 0;
    for (int rank = 0; rank < team->size; rank++) {
        const Range picked = recut_picked(recut, rank);
        const double cost = cost_of(recut, rank, burdens[(int64_t)rank * stride]);
        for (; next < team->size && edges[next] < passed + cost; next++) {
            const int64_t place =
                picked.first + (int64_t)((edges[next] - passed) / cost * (double)picked.count);
            recut->cuts[next] = place - place % PARTICLE_BLOCK;
        }
        passed += cost;
    }
    while (next <= team->size)
        recut->cuts[next++] = recut->firsts[team->size];
}

static Range held_by(const Recut *recut, int rank) {
    return (Range){recut->cuts[rank], recut->cuts[rank + 1] - recut->cuts[rank]};
}

// The places that one rank has picked and another is to hold.
static Range passed(const Recut *recut, int from, int to) {
    return range_meet(recut_picked(recut, from), held_by(recut, to));
}

static int columns_of(const Particles *particles) {
    int count = 0;
    for (int c = 0; c < COLUMN_COUNT; c++)
        count += (particles->extras & PARTICLE_COLUMNS[c].extra) == PARTICLE_COLUMNS[c].extra;
    return count;
}

void recut_prepare(Team *team, Recut *recut, Particles *particles) {
    const size_t size = (size_t)columns_of(particles) * COLUMN_BYTES;
    mailbox_clear(&recut->out);
    mailbox_clear(&recut->in);
    const double most =
        team->size > 2 ? 1.4 * (double)size * (double)recut->firsts[team->size] / team->size : 0;
    mailbox_warm(&recut->out, most, &team->error);
    mailbox_warm(&recut->in, most, &team->error);
    for (int rank = 0; rank < team->size; rank++) {
        const int64_t sent = passed(recut, team->rank, rank).count,
                      received = passed(recut, rank, team->rank).count;
        if (rank == team->rank) continue;
        if (sent > 0) mailbox_add(&recut->out, rank, sent, size, &team->error);
        if (received > 0) mailbox_add(&recut->in, rank, received, size, &team->error);
    }
    particles_resize(particles, max(held_by(recut, team->rank).count, particles->count),
                     &team->error);
}

HOT_LOOP static void gather(const Particles *particles, int column, const Pick *picks,
                            int64_t count, double strength, double *to) {
    const char *from = particles_column(particles, column);
    if (strength > 0 && from == (char *)particles->gamma) {
        for (int64_t i = 0; i < count; i++)
            to[i] = strength * (1 - 2 * (int32_t)(picks[i] % 2));
        return;
    }
    int64_t i = 0;
    for (; count > FITS_CACHES && i + LOOK_AHEAD < count; i++) {
        __builtin_prefetch(from + (size_t)(picks[i + LOOK_AHEAD] / 2) * COLUMN_BYTES);
        memcpy(to + i, from + (size_t)(picks[i] / 2) * COLUMN_BYTES, COLUMN_BYTES);
    }
#pragma GCC unroll 8
    for (; i < count; i++)
        memcpy(to + i, from + (size_t)(picks[i] / 2) * COLUMN_BYTES, COLUMN_BYTES);
}

static const Pick *picks_from(const Team *team, const Recut *recut, Range places) {
    return (const Pick *)recut->picks.data +
           (places.count > 0 ? places.first - recut->firsts[team->rank] : 0);
}

// A parcel holds one column after another.
static void pack(const Team *team, const Recut *recut, double strength,
                 const Particles *particles) {
    for (int p = 0; p < recut->out.count; p++) {
        const Range places = passed(recut, team->rank, recut->out.parcel[p].rank);
        double *to = parcel_data(&recut->out, p);
        for (int c = 0; c < COLUMN_COUNT; c++) {
            if (!particles_column(particles, c)) continue;
            gather(particles, c, picks_from(team, recut, places), places.count, strength, to);
            to += places.count;
        }
    }
}

static void unpack(const Team *team, const Recut *recut, Range held, const Particles *particles) {
    for (int p = 0; p < recut->in.count; p++) {
        const Range places = passed(recut, recut->in.parcel[p].rank, team->rank);
        const double *from = parcel_data(&recut->in, p);
        for (int c = 0; c < COLUMN_COUNT; c++) {
            double *column = particles_column(particles, c);
            if (!column) continue;
            memcpy(column + places.first - held.first, from, (size_t)places.count * COLUMN_BYTES);
            from += places.count;
        }
    }
}

// Each column is gathered into the spare one, and then trades places with it.
static void keep(const Team *team, const Recut *recut, Range held, double strength,
                 Particles *particles) {
    const Range places = passed(recut, team->rank, team->rank);
    for (int c = 0; c < COLUMN_COUNT && places.count > 0; c++) {
        double *from = particles_column(particles, c),
               *to = strength > 0 && from == particles->gamma ? from : particles->spare_column;
        if (!from) continue;
        gather(particles, c, picks_from(team, recut, places), places.count, strength,
               to + places.first - held.first);
        memcpy((char *)particles + PARTICLE_COLUMNS[c].offset, &to, sizeof to);
        if (to != from) particles->spare_column = from;
    }
}

// The particles that stay are put in order while the others are under way.
void recut_apply(Team *team, Recut *recut, double strength, Particles *particles) {
    const Range held = held_by(recut, team->rank);
    pack(team, recut, strength, particles);
    mail_start(team, &recut->out, &recut->in);
    keep(team, recut, held, strength, particles);
    mail_finish(team, &recut->out, &recut->in);
    unpack(team, recut, held, particles);
    particles->first = held.first;
    particles->count = held.count;
    particles->strongest = strength;
}

Status recut_evenly(Team *team, Recut *recut, Particles *particles) {
    recut_reserve(team, recut);
    TRY(team_agree(team));
    recut_count(team, recut, particles->count);
    particles->first = recut->firsts[team->rank];
    if (memcmp(recut->firsts, recut->cuts, (size_t)team->size * sizeof *recut->cuts) == 0)
        return OK;
    Pick *picks = buffer_reserve(&team->error, &recut->picks, particles->count, sizeof *picks);
    for (int64_t i = 0; picks && i < particles->count; i++)
        picks[i] = 2 * (Pick)i;
    check_sortable(particles->count, &team->error);
    recut_prepare(team, recut, particles);
    TRY(team_agree(team));
    recut_apply(team, recut, 0, particles);
    return OK;
}

void recut_release(Recut *recut) {
    buffer_release(&recut->places);
    buffer_release(&recut->picks);
    mailbox_release(&recut->out);
    mailbox_release(&recut->in);
}
