#include "particles/migrate.h"

#include <string.h>

// A key taken at regular intervals from a rank's particles, and how many it stands for.
typedef struct {
    uint64_t key;
    double weight;
} KeySample;

// Rank r gets the keys from splitters[r] up to splitters[r + 1]. The particles are nearly in order
// already, so a few samples place them well. Results do not depend on where they fall.
static Status choose_splitters(Team *team, Migration *migration, Partition partition,
                               const Particles *particles) {
    const int64_t wanted = min(team_sum(team, particles->count) / 16, 4096);
    const int64_t each = max(8, wanted / team->size), count = each * team->size;
    KeySample *samples = buffer_reserve(&team->error, &migration->samples, each, sizeof *samples);
    KeySample *all = buffer_reserve(&team->error, &migration->all_samples, count, sizeof *all);
    SortKey *order = buffer_reserve(&team->error, &migration->order, 2 * count, sizeof *order);
    uint64_t *splitters =
        buffer_reserve(&team->error, &migration->splitters, team->size + 1, sizeof *splitters);
    TRY(team_agree(team));
    for (int64_t m = 0; m < each; m++) {
        const int64_t i = (2 * m + 1) * particles->count / (2 * each);
        samples[m] = (KeySample){0, 0};
        if (particles->count == 0) continue;
        const double weight = partition.by_circulation ? fabs(particles->gamma[i]) : 1;
        samples[m] = (KeySample){key_value(particles->keys[i]), weight * (double)particles->count};
    }
    team_gather_each(team, samples, all, (size_t)each * sizeof *samples);
    for (int64_t m = 0; m < count; m++)
        order[m] = sort_key(all[m].key, m);
    sort_keys(order, order + count, count, NULL, NULL);
    team_count_work(team, 150 * (double)count);

    double total = 0, passed = 0;
    for (int64_t m = 0; m < count; m++)
        total += all[m].weight;
    splitters[0] = 0;
    for (int64_t rank = 1, m = 0; rank < team->size; rank++) {
        for (; m < count - 1 && passed < total * (double)rank / team->size; m++)
            passed += all[key_index(order[m])].weight;
        splitters[rank] = key_value(order[m]) >> partition.cell_bits << partition.cell_bits;
    }
    splitters[team->size] = UINT64_C(1) << KEY_BITS;
    return OK;
}

static int owner_of(const uint64_t *splitters, int ranks, uint64_t key) {
    int low = 0, high = ranks;
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        *(key >= splitters[middle] ? &low : &high) = middle;
    }
    return low;
}

// Lists the particles that belong elsewhere, in `spare_keys`, keyed by their new owner.
static int64_t find_leavers(Team *team, Migration *migration, const Particles *particles,
                            int64_t *counts) {
    const uint64_t *splitters = migration->splitters.data;
    const uint64_t first = splitters[team->rank], length = splitters[team->rank + 1] - first;
    SortKey *leavers = particles->spare_keys;
    int64_t count = 0;
    memset(counts, 0, (size_t)team->size * sizeof *counts);
    for (int64_t i = 0; i < particles->count; i++) {
        const uint64_t key = key_value(particles->keys[i]);
        if (key - first < length) continue;
        const int owner = owner_of(splitters, team->size, key);
        counts[owner]++;
        leavers[count++] = sort_key((uint64_t)owner, i);
    }
    return count;
}

// A particle travels as words: its columns, and then its sort key.
typedef struct {
    uint64_t *arrays[COLUMN_COUNT + 1];
    int words;
} Packing;

static Packing packing_of(const Particles *particles) {
    Packing packing = {.words = 0};
    for (int c = 0; c < COLUMN_COUNT; c++)
        if (particles_column(particles, c))
            packing.arrays[packing.words++] = particles_column(particles, c);
    packing.arrays[packing.words++] = particles->keys;
    return packing;
}

static void put_particle(const Packing *packing, int64_t i, const uint64_t *words) {
    for (int w = 0; w < packing->words; w++)
        memcpy(&packing->arrays[w][i], &words[w], sizeof *words);
    SortKey *key = &packing->arrays[packing->words - 1][i];
    *key = sort_key(key_value(*key), i);
}

static void get_particle(const Packing *packing, int64_t i, uint64_t *words) {
    for (int w = 0; w < packing->words; w++)
        memcpy(&words[w], &packing->arrays[w][i], sizeof *words);
}

// Packs the leavers in rank order and fills their holes from the end. `next` holds each rank's
// count, and is spoilt.
static void pack_leavers(const Team *team, Particles *particles, int64_t leaving, int64_t *next,
                         uint64_t *departures) {
    const Packing packing = packing_of(particles);
    for (int rank = 1; rank < team->size; rank++)
        next[rank] += next[rank - 1];
    while (leaving-- > 0) {
        const SortKey leaver = particles->spare_keys[leaving];
        uint64_t last[COLUMN_COUNT + 1];
        get_particle(&packing, key_index(leaver),
                     departures + --next[key_value(leaver)] * packing.words);
        get_particle(&packing, --particles->count, last);
        put_particle(&packing, key_index(leaver), last);
    }
}

static Status exchange(Team *team, Migration *migration, Particles *particles) {
    Error *error = &team->error;
    int64_t *sending =
        buffer_reserve(error, &migration->counts, 3 * (int64_t)team->size, sizeof *sending);
    TRY(team_agree(team));
    int64_t *receiving = sending + team->size, *next = receiving + team->size, arriving = 0;
    const int64_t leaving = find_leavers(team, migration, particles, sending);
    team_announce(team, sending, receiving);
    for (int rank = 0; rank < team->size; rank++)
        arriving += receiving[rank];

    const size_t size = (size_t)packing_of(particles).words * sizeof(uint64_t);
    uint64_t *departures = buffer_reserve(error, &migration->departures, leaving, size);
    const uint64_t *arrivals = buffer_reserve(error, &migration->arrivals, arriving, size);
    memcpy(next, sending, (size_t)team->size * sizeof *next);
    if (departures) pack_leavers(team, particles, leaving, next, departures);
    const int64_t staying = particles->count;
    if (check_sortable(staying + arriving, error) == OK)
        particles_resize(particles, staying + arriving, error);
    TRY(team_exchange(team, departures, sending, migration->arrivals.data, receiving, size));

    const Packing packing = packing_of(particles);
    for (int64_t i = 0; i < arriving; i++)
        put_particle(&packing, staying + i, arrivals + i * packing.words);
    // When the curve is laid anew, most particles can move at once. That much room is not kept.
    if (leaving + arriving > particles->count / 8) {
        buffer_release(&migration->departures);
        buffer_release(&migration->arrivals);
    }
    return OK;
}

Status migrate(Team *team, Migration *migration, HilbertCurve curve, Partition partition,
               Particles *particles) {
    check_sortable(particles->count, &team->error);
    particles_resize(particles, particles->count, &team->error); // an empty rank needs arrays too
    TRY(team_agree(team));
    hilbert_keys(curve, particles->x1, particles->x2, particles->count, particles->keys);
    if (team->size == 1) return OK;
    TRY(choose_splitters(team, migration, partition, particles));
    return exchange(team, migration, particles);
}

void migration_release(Migration *migration) {
    buffer_release(&migration->samples);
    buffer_release(&migration->all_samples);
    buffer_release(&migration->order);
    buffer_release(&migration->splitters);
    buffer_release(&migration->counts);
    buffer_release(&migration->departures);
    buffer_release(&migration->arrivals);
}
