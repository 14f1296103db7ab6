#include "particles/handover.h"

#include <string.h>

// A key taken at regular intervals from a rank's particles, and how many it stands for.
typedef struct {
    uint64_t key;
    double weight;
} Mark;

static Ticket *tickets_of(const Particles *particles) {
    return (Ticket *)particles->u1;
}

// Rank r gets the keys from cuts[r] up to cuts[r + 1]. The particles are nearly in order already,
// so a few marks place the cuts well. Results do not depend on where they fall.
static Status place_cuts(Team *team, Handover *handover, Cutting cutting,
                         const Particles *particles) {
    const int64_t wanted = fewer(team_sum(team, particles->count) / 16, 4096);
    const int64_t each = more(8, wanted / team->size), count = each * team->size;
    Mark *marks = buffer_reserve(&team->error, &handover->marks, each, sizeof *marks);
    Mark *all = buffer_reserve(&team->error, &handover->all_marks, count, sizeof *all);
    Ticket *order = buffer_reserve(&team->error, &handover->order, 2 * count, sizeof *order);
    uint64_t *cuts = buffer_reserve(&team->error, &handover->cuts, team->size + 1, sizeof *cuts);
    TRY(team_agree(team));
    for (int64_t m = 0; m < each; m++) {
        const int64_t i = (2 * m + 1) * particles->count / (2 * each);
        marks[m] = (Mark){0, 0};
        if (particles->count == 0) continue;
        const double weight = cutting.by_circulation ? fabs(particles->gamma[i]) : 1;
        marks[m] = (Mark){ticket_key(tickets_of(particles)[i]), weight * (double)particles->count};
    }
    team_gather_each(team, marks, all, (size_t)each * sizeof *marks);
    for (int64_t m = 0; m < count; m++)
        order[m] = ticket_of(all[m].key, m);
    sort_tickets(order, order + count, count, NULL, NULL);
    team_book_work(team, 150 * (double)count);

    double total = 0, passed = 0;
    for (int64_t m = 0; m < count; m++)
        total += all[m].weight;
    cuts[0] = 0;
    for (int64_t rank = 1, m = 0; rank < team->size; rank++) {
        for (; m < count - 1 && passed < total * (double)rank / team->size; m++)
            passed += all[ticket_index(order[m])].weight;
        cuts[rank] = ticket_key(order[m]) >> cutting.cell_bits << cutting.cell_bits;
    }
    cuts[team->size] = UINT64_C(1) << KEY_BITS;
    return OK;
}

static int owner_of(const uint64_t *cuts, int ranks, uint64_t key) {
    int low = 0, high = ranks;
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        *(key >= cuts[middle] ? &low : &high) = middle;
    }
    return low;
}

// Lists the particles that belong elsewhere, as tickets keyed by their new owner.
static int64_t find_leavers(Team *team, Handover *handover, const Particles *particles,
                            int64_t *counts) {
    const uint64_t *cuts = handover->cuts.data;
    const uint64_t first = cuts[team->rank], length = cuts[team->rank + 1] - first;
    Ticket *leavers = (Ticket *)particles->u2;
    int64_t count = 0;
    memset(counts, 0, (size_t)team->size * sizeof *counts);
    for (int64_t i = 0; i < particles->count; i++) {
        const uint64_t key = ticket_key(tickets_of(particles)[i]);
        if (key - first < length) continue;
        const int owner = owner_of(cuts, team->size, key);
        counts[owner]++;
        leavers[count++] = ticket_of((uint64_t)owner, i);
    }
    return count;
}

// A parcel is a particle's columns and then its ticket, as words.
typedef struct {
    uint64_t *arrays[COLUMN_COUNT + 1];
    int words;
} Parcel;

static Parcel parcel_of(const Particles *particles) {
    Parcel parcel = {.words = 0};
    for (int c = 0; c < COLUMN_COUNT; c++)
        if (particles_column(particles, c))
            parcel.arrays[parcel.words++] = particles_column(particles, c);
    parcel.arrays[parcel.words++] = tickets_of(particles);
    return parcel;
}

static void put_particle(const Parcel *parcel, int64_t i, const uint64_t *words) {
    for (int w = 0; w < parcel->words; w++)
        memcpy(&parcel->arrays[w][i], &words[w], sizeof *words);
    Ticket *ticket = &parcel->arrays[parcel->words - 1][i];
    *ticket = ticket_of(ticket_key(*ticket), i);
}

static void get_particle(const Parcel *parcel, int64_t i, uint64_t *words) {
    for (int w = 0; w < parcel->words; w++)
        memcpy(&words[w], &parcel->arrays[w][i], sizeof *words);
}

// Packs the leavers in rank order and fills their holes from the end. `next` holds each rank's
// count, and is spoilt.
static void pack_leavers(const Team *team, Particles *particles, int64_t leaving, int64_t *next,
                         uint64_t *parcels) {
    const Parcel parcel = parcel_of(particles);
    for (int rank = 1; rank < team->size; rank++)
        next[rank] += next[rank - 1];
    while (leaving-- > 0) {
        const Ticket leaver = ((const Ticket *)particles->u2)[leaving];
        uint64_t last[COLUMN_COUNT + 1];
        get_particle(&parcel, ticket_index(leaver),
                     parcels + --next[ticket_key(leaver)] * parcel.words);
        get_particle(&parcel, --particles->count, last);
        put_particle(&parcel, ticket_index(leaver), last);
    }
}

static Status exchange(Team *team, Handover *handover, Particles *particles) {
    Error *error = &team->error;
    int64_t *sending =
        buffer_reserve(error, &handover->counts, 3 * (int64_t)team->size, sizeof *sending);
    TRY(team_agree(team));
    int64_t *receiving = sending + team->size, *next = receiving + team->size, arriving = 0;
    const int64_t leaving = find_leavers(team, handover, particles, sending);
    team_announce(team, sending, receiving);
    for (int rank = 0; rank < team->size; rank++)
        arriving += receiving[rank];

    const size_t size = (size_t)parcel_of(particles).words * sizeof(uint64_t);
    uint64_t *parcels = buffer_reserve(error, &handover->parcels, leaving, size);
    const uint64_t *arrivals = buffer_reserve(error, &handover->arrivals, arriving, size);
    memcpy(next, sending, (size_t)team->size * sizeof *next);
    if (parcels) pack_leavers(team, particles, leaving, next, parcels);
    const int64_t staying = particles->count;
    if (check_ticket_count(staying + arriving, error) == OK)
        particles_resize(particles, staying + arriving, error);
    TRY(team_exchange(team, parcels, sending, handover->arrivals.data, receiving, size));

    const Parcel parcel = parcel_of(particles);
    for (int64_t i = 0; i < arriving; i++)
        put_particle(&parcel, staying + i, arrivals + i * parcel.words);
    // A turn of the curve can move most of the particles at once; do not hold on to that much room.
    if (leaving + arriving > particles->count / 8) {
        buffer_release(&handover->parcels);
        buffer_release(&handover->arrivals);
    }
    return OK;
}

Status handover_apply(Team *team, Handover *handover, Curve curve, Cutting cutting,
                      Particles *particles) {
    check_ticket_count(particles->count, &team->error);
    particles_resize(particles, particles->count, &team->error); // an empty rank needs arrays too
    TRY(team_agree(team));
    curve_tickets(curve, particles->x1, particles->x2, particles->count, tickets_of(particles));
    if (team->size == 1) return OK;
    TRY(place_cuts(team, handover, cutting, particles));
    return exchange(team, handover, particles);
}

void handover_release(Handover *handover) {
    buffer_release(&handover->marks);
    buffer_release(&handover->all_marks);
    buffer_release(&handover->order);
    buffer_release(&handover->cuts);
    buffer_release(&handover->counts);
    buffer_release(&handover->parcels);
    buffer_release(&handover->arrivals);
}
