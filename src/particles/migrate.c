#include "particles/migrate.h"

#include <string.h>

// New splitters are chosen if any rank would receive more than MAX_IMBALANCE times the mean number
// of particles, plus IMBALANCE_MARGIN.
static const double MAX_IMBALANCE = 1.5, IMBALANCE_MARGIN = 1000;
static const double MAX_RETAINED_BYTES = 1 << 21;

void migration_reserve(Comm *comm, Migration *migration, Particles *particles) {
    check_sortable(particles->count, &comm->error);
    particles_resize(particles, particles->count, &comm->error); // an empty rank needs arrays too
    splitters_reserve(comm, &migration->splitters);
    buffer_reserve(&comm->error, &migration->counts, comm->size, sizeof(int64_t));
    const double typical_bytes = comm->size > 1 ? 20. * (double)particles->count : 0;
    exchange_buffer_prefault(&migration->send, typical_bytes, &comm->error);
    exchange_buffer_prefault(&migration->receive, typical_bytes, &comm->error);
}

// A particle is packed as 8-byte words: its columns, and then its sort key.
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

// Lists the particles that belong to other ranks in `spare_keys`, keyed by their new owner, and
// lays out their messages. Returns their number.
static int64_t find_outgoing(Comm *comm, Migration *migration, const Particles *particles) {
    const Splitters *splitters = &migration->splitters;
    const uint64_t first = (uint64_t)splitters->first[comm->rank],
                   length = (uint64_t)splitters->first[comm->rank + 1] - first;
    int64_t *counts = migration->counts.data, count = 0;
    SortKey *outgoing = particles->spare_keys;
    for (int64_t i = 0, end = particles->count; i < end; i++) {
        const SortKey key = outgoing[count] = particles->keys[i];
        count += key_value(key) - first >= length;
    }
    memset(counts, 0, (size_t)comm->size * sizeof *counts);
    for (int64_t i = 0, owner = 0; i < count; i++) {
        if (!is_owner(splitters, (int)owner, outgoing[i]))
            owner = splitters_owner(comm, splitters, outgoing[i]);
        counts[owner]++;
        outgoing[i] = sort_key((uint64_t)owner, key_index(outgoing[i]));
    }
    const size_t size = (size_t)packing_of(particles).words * sizeof(uint64_t);
    exchange_buffer_clear(&migration->send);
    for (int rank = 0; rank < comm->size; rank++)
        if (counts[rank] > 0)
            exchange_buffer_add(&migration->send, rank, counts[rank], size, &comm->error);
    return count;
}

// Packs the outgoing particles in rank order, and fills their slots from the end of the arrays.
static void pack_outgoing(const Comm *comm, const Migration *migration, Particles *particles,
                          int64_t outgoing_count) {
    const Packing packing = packing_of(particles);
    uint64_t *send = (uint64_t *)migration->send.data;
    int64_t *ends = migration->counts.data;
    for (int rank = 1; rank < comm->size; rank++)
        ends[rank] += ends[rank - 1];
    while (outgoing_count-- > 0) {
        const SortKey key = particles->spare_keys[outgoing_count];
        uint64_t last[COLUMN_COUNT + 1];
        get_particle(&packing, key_index(key), send + --ends[key_value(key)] * packing.words);
        get_particle(&packing, --particles->count, last);
        put_particle(&packing, key_index(key), last);
    }
}

static void unpack_incoming(const ExchangeBuffer *receive, Particles *particles, Error *error) {
    const int64_t words = packing_of(particles).words, staying = particles->count,
                  arriving = receive->bytes / (words * (int64_t)sizeof(uint64_t));
    if (check_sortable(staying + arriving, error) != OK ||
        particles_resize(particles, staying + arriving, error) != OK)
        return;
    const Packing packing = packing_of(particles);
    for (int64_t i = 0; i < arriving; i++)
        put_particle(&packing, staying + i, (const uint64_t *)receive->data + i * words);
}

Status migrate(Comm *comm, Migration *migration, HilbertCurve curve, Partition partition,
               Particles *particles) {
    hilbert_keys(curve, particles->x1, particles->x2, particles->count, particles->keys);
    if (comm->size == 1) return OK;
    const double limit = (MAX_IMBALANCE * (double)partition.total / comm->size + IMBALANCE_MARGIN) *
                         packing_of(particles).words * sizeof(uint64_t);
    double max_received = INFINITY;
    int64_t outgoing_count = 0;
    bool is_new = false;
    for (int attempt = partition.has_splitters ? 0 : 1; attempt < 2 && max_received > limit;
         attempt++) {
        is_new = attempt > 0;
        if (is_new)
            TRY(splitters_sample(comm, &migration->splitters, particles->keys, particles->count));
        splitters_align(comm, &migration->splitters, partition.cell_bits);
        outgoing_count = find_outgoing(comm, migration, particles);
        TRY(sparse_exchange_sizes(comm, &migration->send, &migration->receive, &max_received));
    }
    pack_outgoing(comm, migration, particles, outgoing_count);
    TRY(sparse_exchange_data(comm, &migration->send, &migration->receive));
    // With new splitters most particles may move at once. Buffers that large are not kept.
    const bool is_large = is_new && max_received > MAX_RETAINED_BYTES;
    if (is_large) exchange_buffer_release(&migration->send);
    unpack_incoming(&migration->receive, particles, &comm->error);
    if (is_large) exchange_buffer_release(&migration->receive);
    return OK;
}

void migration_release(Migration *migration) {
    buffer_release(&migration->splitters.storage);
    buffer_release(&migration->counts);
    exchange_buffer_release(&migration->send);
    exchange_buffer_release(&migration->receive);
}
