#include "particles/migrate.h"

#include <string.h>

// A rank that would be sent more than this many even shares makes all choose new splitters.
static const double MAX_SHARES = 1.5, FEW_PARTICLES = 1000;
static const double MAX_KEPT = 1 << 21; // bytes

void migration_reserve(Comm *comm, Migration *migration, Particles *particles) {
    check_sortable(particles->count, &comm->error);
    particles_resize(particles, particles->count, &comm->error); // an empty rank needs arrays too
    splitters_reserve(comm, &migration->splitters);
    buffer_reserve(&comm->error, &migration->counts, comm->size, sizeof(int64_t));
    const double usual = comm->size > 1 ? 20. * (double)particles->count : 0;
    exchange_buffer_prefault(&migration->departures, usual, &comm->error);
    exchange_buffer_prefault(&migration->arrivals, usual, &comm->error);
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

static bool is_owner(const Splitters *splitters, int rank, SortKey key) {
    const double value = (double)(int64_t)key_value(key);
    return (value >= splitters->first[rank]) & (value < splitters->first[rank + 1]);
}

// Lists the particles that belong elsewhere in `spare_keys`, keyed by their new owner, and lays out
// their parcels. Returns how many there are.
static int64_t find_leavers(Comm *comm, Migration *migration, const Particles *particles) {
    const Splitters *splitters = &migration->splitters;
    const uint64_t first = (uint64_t)splitters->first[comm->rank],
                   length = (uint64_t)splitters->first[comm->rank + 1] - first;
    int64_t *counts = migration->counts.data, count = 0;
    SortKey *leavers = particles->spare_keys;
    for (int64_t i = 0, end = particles->count; i < end; i++) {
        const SortKey key = leavers[count] = particles->keys[i];
        count += key_value(key) - first >= length;
    }
    memset(counts, 0, (size_t)comm->size * sizeof *counts);
    for (int64_t i = 0, owner = 0; i < count; i++) {
        if (!is_owner(splitters, (int)owner, leavers[i]))
            owner = splitters_owner(comm, splitters, leavers[i]);
        counts[owner]++;
        leavers[i] = sort_key((uint64_t)owner, key_index(leavers[i]));
    }
    const size_t size = (size_t)packing_of(particles).words * sizeof(uint64_t);
    exchange_buffer_clear(&migration->departures);
    for (int rank = 0; rank < comm->size; rank++)
        if (counts[rank] > 0)
            exchange_buffer_add(&migration->departures, rank, counts[rank], size, &comm->error);
    return count;
}

// Packs the leavers in rank order and fills their holes from the end.
static void pack_leavers(const Comm *comm, const Migration *migration, Particles *particles,
                         int64_t leaving) {
    const Packing packing = packing_of(particles);
    uint64_t *departures = (uint64_t *)migration->departures.data;
    int64_t *ends = migration->counts.data;
    for (int rank = 1; rank < comm->size; rank++)
        ends[rank] += ends[rank - 1];
    while (leaving-- > 0) {
        const SortKey leaver = particles->spare_keys[leaving];
        uint64_t last[COLUMN_COUNT + 1];
        get_particle(&packing, key_index(leaver),
                     departures + --ends[key_value(leaver)] * packing.words);
        get_particle(&packing, --particles->count, last);
        put_particle(&packing, key_index(leaver), last);
    }
}

static void take_arrivals(const ExchangeBuffer *arrivals, Particles *particles, Error *error) {
    const int64_t words = packing_of(particles).words, staying = particles->count,
                  arriving = arrivals->bytes / (words * (int64_t)sizeof(uint64_t));
    if (check_sortable(staying + arriving, error) != OK ||
        particles_resize(particles, staying + arriving, error) != OK)
        return;
    const Packing packing = packing_of(particles);
    for (int64_t i = 0; i < arriving; i++)
        put_particle(&packing, staying + i, (const uint64_t *)arrivals->data + i * words);
}

Status migrate(Comm *comm, Migration *migration, HilbertCurve curve, Partition partition,
               Particles *particles) {
    hilbert_keys(curve, particles->x1, particles->x2, particles->count, particles->keys);
    if (comm->size == 1) return OK;
    const double most = (MAX_SHARES * (double)partition.total / comm->size + FEW_PARTICLES) *
                        packing_of(particles).words * sizeof(uint64_t);
    double fullest = INFINITY;
    int64_t leaving = 0;
    bool is_new = false;
    for (int attempt = partition.has_splitters ? 0 : 1; attempt < 2 && fullest > most; attempt++) {
        is_new = attempt > 0;
        if (is_new)
            TRY(splitters_sample(comm, &migration->splitters, particles->keys, particles->count));
        splitters_tidy(comm, &migration->splitters, partition.cell_bits);
        leaving = find_leavers(comm, migration, particles);
        TRY(sparse_exchange_sizes(comm, &migration->departures, &migration->arrivals, &fullest));
    }
    pack_leavers(comm, migration, particles, leaving);
    TRY(sparse_exchange_data(comm, &migration->departures, &migration->arrivals));
    // With new splitters most particles can move at once. That much room is not kept.
    const bool is_large = is_new && fullest > MAX_KEPT;
    if (is_large) exchange_buffer_release(&migration->departures);
    take_arrivals(&migration->arrivals, particles, &comm->error);
    if (is_large) exchange_buffer_release(&migration->arrivals);
    return OK;
}

void migration_release(Migration *migration) {
    buffer_release(&migration->splitters.storage);
    buffer_release(&migration->counts);
    exchange_buffer_release(&migration->departures);
    exchange_buffer_release(&migration->arrivals);
}
