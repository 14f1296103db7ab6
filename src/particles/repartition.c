#include "particles/repartition.h"

#include <string.h>

#include "base/cost_model.h"

// The load imbalance that is tolerated. Without it, a change anywhere would shift the ranges of all
// the ranks beyond it.
static const double IMBALANCE_TOLERANCE = 0.015;

static int64_t blocks_of(int64_t total) {
    return (total + PARTICLE_BLOCK - 1) / PARTICLE_BLOCK;
}

Range aligned_range(const Comm *comm, int rank, int64_t total) {
    const Range blocks = block_range(blocks_of(total), rank, comm->size);
    const int64_t first = min(blocks.first * PARTICLE_BLOCK, total);
    return (Range){first, min(blocks.count * PARTICLE_BLOCK, total - first)};
}

int aligned_range_owner(const Comm *comm, int64_t index, int64_t total) {
    const int64_t each = blocks_of(total) / comm->size, extra = blocks_of(total) % comm->size,
                  block = index / PARTICLE_BLOCK;
    return (int)(block < extra * (each + 1) ? block / (each + 1) : (block - extra) / each);
}

void repartition_reserve(Comm *comm, Repartition *repartition) {
    const int64_t length = comm->size + 1;
    repartition->selected_offsets =
        buffer_reserve(&comm->error, &repartition->storage, 6 * length, sizeof(int64_t));
    if (!repartition->selected_offsets) return;
    repartition->owned_offsets = repartition->selected_offsets + length;
    repartition->cost_offsets = (double *)(repartition->owned_offsets + length);
    repartition->gathered = repartition->owned_offsets + 2 * length;
}

void repartition_count(Comm *comm, Repartition *repartition, int64_t count) {
    comm_allgather(comm, &count, repartition->selected_offsets + 1, sizeof count);
    repartition->selected_offsets[0] = 0;
    for (int rank = 0; rank < comm->size; rank++)
        repartition->selected_offsets[rank + 1] += repartition->selected_offsets[rank];
    for (int rank = 0; rank < comm->size; rank++)
        repartition->owned_offsets[rank] =
            aligned_range(comm, rank, repartition->selected_offsets[comm->size]).first;
    repartition->owned_offsets[comm->size] = repartition->selected_offsets[comm->size];
}

static double cost_of(const Repartition *repartition, int rank, int64_t load_weight) {
    const double count = (double)repartition_selected(repartition, rank).count;
    return LOAD_BASE_PER_PARTICLE * count +
           min((double)load_weight, LOAD_MAX_EXTRA_PER_PARTICLE * count);
}

// `cost_offsets` holds the cumulative cost at the start of each rank's range. An offset moves only
// as far as is needed to keep every rank's cost within the tolerance of the mean.
static void limit_imbalance(int ranks, double *cost_offsets) {
    const double limit = (1 + IMBALANCE_TOLERANCE) * cost_offsets[ranks] / ranks;
    for (int rank = 1; rank < ranks; rank++)
        cost_offsets[rank] = min(cost_offsets[rank], cost_offsets[rank - 1] + limit);
    for (int rank = ranks - 1; rank > 0; rank--)
        cost_offsets[rank] = max(cost_offsets[rank], cost_offsets[rank + 1] - limit);
}

// A rank's cost is assumed to be spread evenly over the particles that it selected.
void repartition_balance(const Comm *comm, Repartition *repartition, const int64_t *load_weights,
                         int stride) {
    double *cost_offsets = repartition->cost_offsets, cumulative = 0;
    cost_offsets[0] = 0;
    for (int rank = 0; rank < comm->size; rank++)
        cost_offsets[rank + 1] =
            cost_offsets[rank] + cost_of(repartition, rank, load_weights[(int64_t)rank * stride]);
    limit_imbalance(comm->size, cost_offsets);
    int next = 0;
    for (int rank = 0; rank < comm->size; rank++) {
        const Range selected = repartition_selected(repartition, rank);
        const double cost = cost_of(repartition, rank, load_weights[(int64_t)rank * stride]);
        for (; next < comm->size && cost_offsets[next] < cumulative + cost; next++) {
            const int64_t index = selected.first + (int64_t)((cost_offsets[next] - cumulative) /
                                                             cost * (double)selected.count);
            repartition->owned_offsets[next] = index - index % PARTICLE_BLOCK;
        }
        cumulative += cost;
    }
    while (next <= comm->size)
        repartition->owned_offsets[next++] = repartition->selected_offsets[comm->size];
}

static Range owned_by(const Repartition *repartition, int rank) {
    return (Range){repartition->owned_offsets[rank],
                   repartition->owned_offsets[rank + 1] - repartition->owned_offsets[rank]};
}

// Returns the global indices that rank `from` has selected and rank `to` will own.
static Range transferred(const Repartition *repartition, int from, int to) {
    return range_intersect(repartition_selected(repartition, from), owned_by(repartition, to));
}

static int columns_of(const Particles *particles) {
    int count = 0;
    for (int c = 0; c < COLUMN_COUNT; c++)
        count += (particles->extras & PARTICLE_COLUMNS[c].extra) == PARTICLE_COLUMNS[c].extra;
    return count;
}

void repartition_prepare(Comm *comm, Repartition *repartition, Particles *particles) {
    const size_t size = (size_t)columns_of(particles) * COLUMN_BYTES;
    exchange_buffer_clear(&repartition->out);
    exchange_buffer_clear(&repartition->in);
    const double limit =
        comm->size > 2
            ? 1.4 * (double)size * (double)repartition->selected_offsets[comm->size] / comm->size
            : 0;
    exchange_buffer_prefault(&repartition->out, limit, &comm->error);
    exchange_buffer_prefault(&repartition->in, limit, &comm->error);
    for (int rank = 0; rank < comm->size; rank++) {
        const int64_t sent = transferred(repartition, comm->rank, rank).count,
                      received = transferred(repartition, rank, comm->rank).count;
        if (rank == comm->rank) continue;
        if (sent > 0) exchange_buffer_add(&repartition->out, rank, sent, size, &comm->error);
        if (received > 0) exchange_buffer_add(&repartition->in, rank, received, size, &comm->error);
    }
    particles_resize(particles, max(owned_by(repartition, comm->rank).count, particles->count),
                     &comm->error);
}

HOT_LOOP static void gather(const Particles *particles, int column, const Ancestor *ancestors,
                            int64_t count, double strength, double *to) {
    const char *from = particles_column(particles, column);
    if (strength > 0 && from == (char *)particles->gamma) {
        for (int64_t i = 0; i < count; i++)
            to[i] = strength * (1 - 2 * (int32_t)(ancestors[i] % 2));
        return;
    }
    int64_t i = 0;
    for (; count > PREFETCH_THRESHOLD && i + PREFETCH_DISTANCE < count; i++) {
        __builtin_prefetch(from + (size_t)(ancestors[i + PREFETCH_DISTANCE] / 2) * COLUMN_BYTES);
        memcpy(to + i, from + (size_t)(ancestors[i] / 2) * COLUMN_BYTES, COLUMN_BYTES);
    }
#pragma GCC unroll 8
    for (; i < count; i++)
        memcpy(to + i, from + (size_t)(ancestors[i] / 2) * COLUMN_BYTES, COLUMN_BYTES);
}

static const Ancestor *ancestors_from(const Comm *comm, const Repartition *repartition,
                                      Range indices) {
    return (const Ancestor *)repartition->ancestors.data +
           (indices.count > 0 ? indices.first - repartition->selected_offsets[comm->rank] : 0);
}

// A message holds one column after another.
static void pack(const Comm *comm, const Repartition *repartition, double strength,
                 const Particles *particles) {
    for (int p = 0; p < repartition->out.count; p++) {
        const Range indices =
            transferred(repartition, comm->rank, repartition->out.message[p].rank);
        double *to = message_data(&repartition->out, p);
        for (int c = 0; c < COLUMN_COUNT; c++) {
            if (!particles_column(particles, c)) continue;
            gather(particles, c, ancestors_from(comm, repartition, indices), indices.count,
                   strength, to);
            to += indices.count;
        }
    }
}

static void unpack(const Comm *comm, const Repartition *repartition, Range owned,
                   const Particles *particles) {
    for (int p = 0; p < repartition->in.count; p++) {
        const Range indices = transferred(repartition, repartition->in.message[p].rank, comm->rank);
        const double *from = message_data(&repartition->in, p);
        for (int c = 0; c < COLUMN_COUNT; c++) {
            double *column = particles_column(particles, c);
            if (!column) continue;
            memcpy(column + indices.first - owned.first, from,
                   (size_t)indices.count * COLUMN_BYTES);
            from += indices.count;
        }
    }
}

// Reorders the particles that stay on this rank. Each column is gathered into the spare array, and
// then swapped with it.
static void reorder_local(const Comm *comm, const Repartition *repartition, Range owned,
                          double strength, Particles *particles) {
    const Range indices = transferred(repartition, comm->rank, comm->rank);
    for (int c = 0; c < COLUMN_COUNT && indices.count > 0; c++) {
        double *from = particles_column(particles, c),
               *to = strength > 0 && from == particles->gamma ? from : particles->spare_column;
        if (!from) continue;
        gather(particles, c, ancestors_from(comm, repartition, indices), indices.count, strength,
               to + indices.first - owned.first);
        memcpy((char *)particles + PARTICLE_COLUMNS[c].offset, &to, sizeof to);
        if (to != from) particles->spare_column = from;
    }
}

// The local particles are reordered while the messages are in flight.
void repartition_apply(Comm *comm, Repartition *repartition, double strength,
                       Particles *particles) {
    const Range owned = owned_by(repartition, comm->rank);
    pack(comm, repartition, strength, particles);
    exchange_begin(comm, &repartition->out, &repartition->in);
    reorder_local(comm, repartition, owned, strength, particles);
    exchange_end(comm, &repartition->out, &repartition->in);
    unpack(comm, repartition, owned, particles);
    particles->first = owned.first;
    particles->count = owned.count;
    particles->strongest = strength;
}

Status repartition_evenly(Comm *comm, Repartition *repartition, Particles *particles) {
    repartition_reserve(comm, repartition);
    TRY(comm_check_error(comm));
    repartition_count(comm, repartition, particles->count);
    particles->first = repartition->selected_offsets[comm->rank];
    if (memcmp(repartition->selected_offsets, repartition->owned_offsets,
               (size_t)comm->size * sizeof *repartition->owned_offsets) == 0)
        return OK;
    Ancestor *ancestors =
        buffer_reserve(&comm->error, &repartition->ancestors, particles->count, sizeof *ancestors);
    for (int64_t i = 0; ancestors && i < particles->count; i++)
        ancestors[i] = 2 * (Ancestor)i;
    check_sortable(particles->count, &comm->error);
    repartition_prepare(comm, repartition, particles);
    TRY(comm_check_error(comm));
    repartition_apply(comm, repartition, 0, particles);
    return OK;
}

void repartition_release(Repartition *repartition) {
    buffer_release(&repartition->storage);
    buffer_release(&repartition->ancestors);
    exchange_buffer_release(&repartition->out);
    exchange_buffer_release(&repartition->in);
}
