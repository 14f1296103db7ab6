#include "particles/repartition.h"

#include <string.h>

#include "base/cost_model.h"

// Without this, a change anywhere would shift the cuts of all the ranks beyond it.
static const double SLACK = 0.015;

static int64_t blocks_of(int64_t total) {
    return (total + PARTICLE_BLOCK - 1) / PARTICLE_BLOCK;
}

Range aligned_range(const Comm *comm, int rank, int64_t total) {
    const Range blocks = block_range(blocks_of(total), rank, comm->size);
    const int64_t first = min(blocks.first * PARTICLE_BLOCK, total);
    return (Range){first, min(blocks.count * PARTICLE_BLOCK, total - first)};
}

int aligned_range_owner(const Comm *comm, int64_t place, int64_t total) {
    const int64_t each = blocks_of(total) / comm->size, extra = blocks_of(total) % comm->size,
                  block = place / PARTICLE_BLOCK;
    return (int)(block < extra * (each + 1) ? block / (each + 1) : (block - extra) / each);
}

void repartition_reserve(Comm *comm, Repartition *repartition) {
    const int64_t length = comm->size + 1;
    repartition->firsts =
        buffer_reserve(&comm->error, &repartition->places, 6 * length, sizeof(int64_t));
    if (!repartition->firsts) return;
    repartition->cuts = repartition->firsts + length;
    repartition->edges = (double *)(repartition->cuts + length);
    repartition->gathered = repartition->cuts + 2 * length;
}

void repartition_count(Comm *comm, Repartition *repartition, int64_t count) {
    comm_allgather(comm, &count, repartition->firsts + 1, sizeof count);
    repartition->firsts[0] = 0;
    for (int rank = 0; rank < comm->size; rank++)
        repartition->firsts[rank + 1] += repartition->firsts[rank];
    for (int rank = 0; rank < comm->size; rank++)
        repartition->cuts[rank] = aligned_range(comm, rank, repartition->firsts[comm->size]).first;
    repartition->cuts[comm->size] = repartition->firsts[comm->size];
}

static double cost_of(const Repartition *repartition, int rank, int64_t load_weight) {
    const double count = (double)repartition_selected(repartition, rank).count;
    return LOAD_BASE_PER_PARTICLE * count +
           min((double)load_weight, LOAD_MAX_EXTRA_PER_PARTICLE * count);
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
void repartition_balance(const Comm *comm, Repartition *repartition, const int64_t *load_weights,
                         int stride) {
    double *edges = repartition->edges, passed = 0;
    edges[0] = 0;
    for (int rank = 0; rank < comm->size; rank++)
        edges[rank + 1] =
            edges[rank] + cost_of(repartition, rank, load_weights[(int64_t)rank * stride]);
    move_edges(comm->size, edges);
    int next = 0;
    for (int rank = 0; rank < comm->size; rank++) {
        const Range picked = repartition_selected(repartition, rank);
        const double cost = cost_of(repartition, rank, load_weights[(int64_t)rank * stride]);
        for (; next < comm->size && edges[next] < passed + cost; next++) {
            const int64_t place =
                picked.first + (int64_t)((edges[next] - passed) / cost * (double)picked.count);
            repartition->cuts[next] = place - place % PARTICLE_BLOCK;
        }
        passed += cost;
    }
    while (next <= comm->size)
        repartition->cuts[next++] = repartition->firsts[comm->size];
}

static Range held_by(const Repartition *repartition, int rank) {
    return (Range){repartition->cuts[rank], repartition->cuts[rank + 1] - repartition->cuts[rank]};
}

// The places that one rank has picked and another is to hold.
static Range passed(const Repartition *repartition, int from, int to) {
    return range_intersect(repartition_selected(repartition, from), held_by(repartition, to));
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
    const double most =
        comm->size > 2 ? 1.4 * (double)size * (double)repartition->firsts[comm->size] / comm->size
                       : 0;
    exchange_buffer_prefault(&repartition->out, most, &comm->error);
    exchange_buffer_prefault(&repartition->in, most, &comm->error);
    for (int rank = 0; rank < comm->size; rank++) {
        const int64_t sent = passed(repartition, comm->rank, rank).count,
                      received = passed(repartition, rank, comm->rank).count;
        if (rank == comm->rank) continue;
        if (sent > 0) exchange_buffer_add(&repartition->out, rank, sent, size, &comm->error);
        if (received > 0) exchange_buffer_add(&repartition->in, rank, received, size, &comm->error);
    }
    particles_resize(particles, max(held_by(repartition, comm->rank).count, particles->count),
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
    for (; count > FITS_CACHES && i + LOOK_AHEAD < count; i++) {
        __builtin_prefetch(from + (size_t)(ancestors[i + LOOK_AHEAD] / 2) * COLUMN_BYTES);
        memcpy(to + i, from + (size_t)(ancestors[i] / 2) * COLUMN_BYTES, COLUMN_BYTES);
    }
#pragma GCC unroll 8
    for (; i < count; i++)
        memcpy(to + i, from + (size_t)(ancestors[i] / 2) * COLUMN_BYTES, COLUMN_BYTES);
}

static const Ancestor *ancestors_from(const Comm *comm, const Repartition *repartition,
                                      Range places) {
    return (const Ancestor *)repartition->ancestors.data +
           (places.count > 0 ? places.first - repartition->firsts[comm->rank] : 0);
}

// A parcel holds one column after another.
static void pack(const Comm *comm, const Repartition *repartition, double strength,
                 const Particles *particles) {
    for (int p = 0; p < repartition->out.count; p++) {
        const Range places = passed(repartition, comm->rank, repartition->out.message[p].rank);
        double *to = message_data(&repartition->out, p);
        for (int c = 0; c < COLUMN_COUNT; c++) {
            if (!particles_column(particles, c)) continue;
            gather(particles, c, ancestors_from(comm, repartition, places), places.count, strength,
                   to);
            to += places.count;
        }
    }
}

static void unpack(const Comm *comm, const Repartition *repartition, Range held,
                   const Particles *particles) {
    for (int p = 0; p < repartition->in.count; p++) {
        const Range places = passed(repartition, repartition->in.message[p].rank, comm->rank);
        const double *from = message_data(&repartition->in, p);
        for (int c = 0; c < COLUMN_COUNT; c++) {
            double *column = particles_column(particles, c);
            if (!column) continue;
            memcpy(column + places.first - held.first, from, (size_t)places.count * COLUMN_BYTES);
            from += places.count;
        }
    }
}

// Each column is gathered into the spare one, and then trades places with it.
static void keep(const Comm *comm, const Repartition *repartition, Range held, double strength,
                 Particles *particles) {
    const Range places = passed(repartition, comm->rank, comm->rank);
    for (int c = 0; c < COLUMN_COUNT && places.count > 0; c++) {
        double *from = particles_column(particles, c),
               *to = strength > 0 && from == particles->gamma ? from : particles->spare_column;
        if (!from) continue;
        gather(particles, c, ancestors_from(comm, repartition, places), places.count, strength,
               to + places.first - held.first);
        memcpy((char *)particles + PARTICLE_COLUMNS[c].offset, &to, sizeof to);
        if (to != from) particles->spare_column = from;
    }
}

// The particles that stay are put in order while the others are under way.
void repartition_apply(Comm *comm, Repartition *repartition, double strength,
                       Particles *particles) {
    const Range held = held_by(repartition, comm->rank);
    pack(comm, repartition, strength, particles);
    exchange_begin(comm, &repartition->out, &repartition->in);
    keep(comm, repartition, held, strength, particles);
    exchange_end(comm, &repartition->out, &repartition->in);
    unpack(comm, repartition, held, particles);
    particles->first = held.first;
    particles->count = held.count;
    particles->strongest = strength;
}

Status repartition_evenly(Comm *comm, Repartition *repartition, Particles *particles) {
    repartition_reserve(comm, repartition);
    TRY(comm_check_error(comm));
    repartition_count(comm, repartition, particles->count);
    particles->first = repartition->firsts[comm->rank];
    if (memcmp(repartition->firsts, repartition->cuts,
               (size_t)comm->size * sizeof *repartition->cuts) == 0)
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
    buffer_release(&repartition->places);
    buffer_release(&repartition->ancestors);
    exchange_buffer_release(&repartition->out);
    exchange_buffer_release(&repartition->in);
}
