#include "particles/seeding.h"

#include "base/cost_model.h"
#include "particles/repartition.h"
#include "particles/systematic_sampler.h"

// The sample points that fall in one cell and belong to one rank. Each becomes a particle.
typedef struct {
    Cell cell;
    int64_t origin;       // the index of the cell, on the rank that holds it
    int64_t weight;       // the cell's weight, with its sign
    int64_t first_offset; // the part of that weight before the first of these points
    int64_t point_index;  // the index of that point among all those of its sign
    int64_t count;
} SeedBatch;

// Returns a particle's position in its cell, scaled to the unit square. In a row of cells, the
// sample point gives x1 and the golden-ratio sequence gives x2. Otherwise both come from the R2
// low-discrepancy sequence, which is based on the plastic number.
static Complex position_in_cell(bool is_row, double along, uint64_t shift1, uint64_t shift2,
                                uint64_t point_index) {
    if (is_row) return complex_of(along, uniform_of(golden_term(shift2, point_index)));
    return complex_of(uniform_of(shift1 + point_index * 0xc13fa9a902a6328fU),
                      uniform_of(shift2 + point_index * 0x91e10da5c79e7b1dU));
}

// Appends a batch's particles to `born`, which must have the capacity.
static void emit(const Seeding *seeding, int bits, const SeedBatch *batch, Particles *born) {
    const Cell *cell = &batch->cell;
    const double per_weight = 1 / (double)llabs(batch->weight);
    for (int64_t i = 0; i < batch->count; i++) {
        const Complex at = position_in_cell(
            seeding->cells->is_row,
            ((double)(batch->first_offset + (i << bits)) - 0.5) * per_weight, seeding->draw.bits[2],
            seeding->draw.bits[3], (uint64_t)(batch->point_index + i));
        born->origins[born->count] = batch->origin;
        particles_set(born, born->count++, cell->x1 + (creal(at) - 0.5) * cell->width,
                      cell->x2 + (cimag(at) - 0.5) * cell->height,
                      batch->weight < 0 ? -seeding->strength : seeding->strength);
    }
}

// The state of a pass over this rank's cells.
typedef struct {
    const Seeding *seeding;
    double scale; // the factor from an amount to a fixed-point weight
    SystematicSampler sampler;
    int64_t total; // the number of particles on all ranks
} Seeder;

static int64_t weight_of(const Seeder *seeder, int64_t cell) {
    return (int64_t)(seeder->seeding->cells->amount[cell] * seeder->scale);
}

static void sum_weights(const Seeder *seeder, int64_t sums[2]) {
    sums[0] = sums[1] = 0;
    for (int64_t c = 0; c < seeder->seeding->cells->count; c++) {
        const int64_t weight = weight_of(seeder, c);
        sums[weight < 0] += llabs(weight);
    }
}

// Advances the sampler over the next cell, and sets the global indices of that cell's particles.
static SeedBatch next_batch(Seeder *seeder, int64_t cell, Range *indices) {
    SystematicSampler *sampler = &seeder->sampler;
    const int64_t weight = weight_of(seeder, cell);
    const int sign = weight < 0;
    const SeedBatch batch = {seeder->seeding->cells->cell[cell],
                             cell,
                             weight,
                             (INT64_C(1) << sampler->bits) - sampler->phase[sign],
                             sampler->passed[sign],
                             0};
    indices->first = sampler->passed[0] + sampler->passed[1];
    indices->count = systematic_advance(sampler, sign, llabs(weight));
    return batch;
}

static SeedBatch part_of(SeedBatch batch, int bits, Range indices, Range wanted) {
    const Range part = range_intersect(indices, wanted);
    batch.first_offset += (part.first - indices.first) << bits;
    batch.point_index += part.first - indices.first;
    batch.count = part.count;
    return batch;
}

static bool allocate_local(Comm *comm, const Seeder *seeder, Particles *born) {
    const Range local = aligned_range(comm, comm->rank, seeder->total);
    const bool has_room = particles_resize(born, local.count, &comm->error) == OK;
    born->first = local.first;
    born->count = 0;
    comm_log_work(comm,
                  WORK_SEEDING_PER_ITEM * (double)(seeder->seeding->cells->count + local.count));
    return has_room;
}

// Every rank has all the cells, and seeds its own range of the particles without communication.
static void seed_replicated(Comm *comm, Seeder seeder, Particles *born) {
    int64_t sums[2];
    SystematicSampler global = seeder.sampler;
    sum_weights(&seeder, sums);
    seeder.total = systematic_skip(&global, sums);
    const Range local = aligned_range(comm, comm->rank, seeder.total);
    if (!allocate_local(comm, &seeder, born)) return;
    for (int64_t c = 0; born->count < local.count; c++) {
        Range indices;
        const SeedBatch batch = next_batch(&seeder, c, &indices);
        if (indices.first + indices.count <= local.first) continue;
        const SeedBatch part = part_of(batch, seeder.sampler.bits, indices, local);
        emit(seeder.seeding, seeder.sampler.bits, &part, born);
    }
}

static void pack_batches(Comm *comm, Seeder *seeder, ExchangeBuffer *out) {
    for (int64_t c = 0; c < seeder->seeding->cells->count; c++) {
        Range indices;
        const SeedBatch batch = next_batch(seeder, c, &indices);
        for (int64_t index = indices.first; index < indices.first + indices.count;) {
            const int rank = aligned_range_owner(comm, index, seeder->total);
            SeedBatch *part = exchange_buffer_add(out, rank, 1, sizeof *part, &comm->error);
            if (!part) return;
            *part = part_of(batch, seeder->sampler.bits, indices,
                            aligned_range(comm, rank, seeder->total));
            index += part->count;
        }
    }
}

// One cell can hold any fraction of the particles, so its batches are sent to the ranks that will
// own them.
static Status seed_distributed(Comm *comm, Seeder seeder, Particles *born) {
    int64_t own[2], (*sums)[2] = allocate(&comm->error, comm->size, sizeof *sums);
    ExchangeBuffer out = {0}, in = {0};
    if (comm_check_error(comm) == OK && sums) {
        SystematicSampler global = seeder.sampler;
        sum_weights(&seeder, own);
        comm_allgather(comm, own, sums, sizeof own);
        for (int rank = 0; rank < comm->size;
             seeder.total += systematic_skip(&global, sums[rank++]))
            if (rank == comm->rank) seeder.sampler = global;
        pack_batches(comm, &seeder, &out);
        allocate_local(comm, &seeder, born);
        if (sparse_exchange(comm, &out, &in) == OK)
            for (int p = 0; p < in.count; p++)
                for (int64_t b = 0; b < in.message[p].bytes / (int64_t)sizeof(SeedBatch); b++)
                    emit(seeder.seeding, seeder.sampler.bits,
                         (const SeedBatch *)message_data(&in, p) + b, born);
    }
    free(sums);
    exchange_buffer_release(&out);
    exchange_buffer_release(&in);
    return comm->error.status;
}

Status seed_equal(Comm *comm, const Seeding *seeding, Particles *born) {
    born->count = 0;
    if (seeding->strength == 0) return OK;
    const int bits = (int)min(40, 60 - ilogb(seeding->mass / seeding->strength + 1));
    const Seeder seeder = {seeding, ldexp(seeding->factor / seeding->strength, bits),
                           systematic_start(bits, seeding->draw), 0};
    if (seeding->cells->is_distributed && comm->size > 1)
        TRY(seed_distributed(comm, seeder, born));
    else
        seed_replicated(comm, seeder, born);
    born->strongest = seeding->strength;
    return OK;
}
