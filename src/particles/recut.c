#include "particles/recut.h"

#include <string.h>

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
    recut->firsts =
        buffer_reserve(&team->error, &recut->places, 3 * (int64_t)team->size + 1, sizeof(int64_t));
}

void recut_count(Team *team, Recut *recut, int64_t count) {
    team_gather_each(team, &count, recut->firsts + 1, sizeof count);
    recut->firsts[0] = 0;
    for (int rank = 0; rank < team->size; rank++)
        recut->firsts[rank + 1] += recut->firsts[rank];
}

// The places that one rank has picked and another is to hold.
static Range passed(const Team *team, const Recut *recut, int from, int to) {
    return range_meet(recut_picked(recut, from), even_cut(team, to, recut->firsts[team->size]));
}

static int columns_of(const Particles *particles) {
    int count = 0;
    for (int c = 0; c < COLUMN_COUNT; c++)
        count += (particles->extras & PARTICLE_COLUMNS[c].extra) == PARTICLE_COLUMNS[c].extra;
    return count;
}

void recut_prepare(Team *team, Recut *recut, Particles *particles) {
    const int64_t total = recut->firsts[team->size];
    const Range picked = recut_picked(recut, team->rank), held = even_cut(team, team->rank, total);
    const size_t size = (size_t)columns_of(particles) * COLUMN_BYTES;
    mailbox_clear(&recut->out);
    mailbox_clear(&recut->in);
    for (int64_t place = picked.first, count; place < picked.first + picked.count; place += count) {
        const int rank = even_cut_owner(team, place, total);
        count = passed(team, recut, team->rank, rank).count;
        if (rank != team->rank) mailbox_add(&recut->out, rank, count, size, &team->error);
    }
    for (int rank = 0; rank < team->size; rank++) {
        const int64_t count = range_meet(recut_picked(recut, rank), held).count;
        if (count > 0 && rank != team->rank)
            mailbox_add(&recut->in, rank, count, size, &team->error);
    }
    particles_resize(particles, max(held.count, particles->count), &team->error);
}

HOT_LOOP static void gather(const Particles *particles, int column, const Pick *picks,
                            int64_t count, double strength, double *to) {
    const char *from = particles_column(particles, column);
    if (strength > 0 && from == (char *)particles->gamma) {
        for (int64_t i = 0; i < count; i++)
            to[i] = strength * (1 - 2 * (int32_t)(picks[i] % 2));
        return;
    }
    for (int64_t i = 0, last = count - 1; i <= last; i++) {
        __builtin_prefetch(from + (size_t)(picks[min(i + LOOK_AHEAD, last)] / 2) * COLUMN_BYTES);
        memcpy(to + i, from + (size_t)(picks[i] / 2) * COLUMN_BYTES, COLUMN_BYTES);
    }
}

static const Pick *picks_from(const Team *team, const Recut *recut, Range places) {
    return (const Pick *)recut->picks.data +
           (places.count > 0 ? places.first - recut->firsts[team->rank] : 0);
}

// A parcel holds one column after another.
static void pack(const Team *team, const Recut *recut, double strength,
                 const Particles *particles) {
    for (int p = 0; p < recut->out.count; p++) {
        const Range places = passed(team, recut, team->rank, recut->out.parcel[p].rank);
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
        const Range places = passed(team, recut, recut->in.parcel[p].rank, team->rank);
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
    const Range places = passed(team, recut, team->rank, team->rank);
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
    const Range held = even_cut(team, team->rank, recut->firsts[team->size]);
    pack(team, recut, strength, particles);
    mail_start(team, &recut->out, &recut->in);
    keep(team, recut, held, strength, particles);
    mail_finish(team, &recut->out, &recut->in);
    unpack(team, recut, held, particles);
    particles->count = held.count;
    particles->strongest = strength;
}

Status recut_evenly(Team *team, Recut *recut, Particles *particles) {
    recut_reserve(team, recut);
    TRY(team_agree(team));
    recut_count(team, recut, particles->count);
    bool is_even = true;
    for (int rank = 0; rank < team->size; rank++)
        is_even &= recut->firsts[rank] == even_cut(team, rank, recut->firsts[team->size]).first;
    if (is_even) return OK;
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
