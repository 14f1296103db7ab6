#include "particles/seeding.h"

#include "base/cost_model.h"
#include "particles/repartition.h"
#include "particles/systematic_sampler.h"

// Teeth that fall on one cell, and start particles on one rank.
typedef struct {
    Cell cell;
    int64_t origin; // the index of the cell, on the rank that holds it
    int64_t weight; // of the cell, with its sign
    int64_t lead;   // the part of it up to the first of these teeth
    int64_t point;  // the number of that one, among those of its sign
    int64_t count;
} SeedBatch;

// Where in its cell a tooth's particle goes, as a point of the unit square. In a row of cells the
// tooth itself gives x1; otherwise both come from the plastic number's sequence.
static Complex place_in_cell(bool is_row, double along, uint64_t shift1, uint64_t shift2,
                             uint64_t point) {
    if (is_row) return complex_of(along, uniform_of(golden_term(shift2, point)));
    return complex_of(uniform_of(shift1 + point * 0xc13fa9a902a6328fU),
                      uniform_of(shift2 + point * 0x91e10da5c79e7b1dU));
}

// Appends to `born`, which has room.
static void emit(const Seeding *seeding, int bits, const SeedBatch *batch, Particles *born) {
    const Cell *cell = &batch->cell;
    const double per_weight = 1 / (double)llabs(batch->weight);
    for (int64_t i = 0; i < batch->count; i++) {
        const Complex at = place_in_cell(
            seeding->cells->is_row, ((double)(batch->lead + (i << bits)) - 0.5) * per_weight,
            seeding->draw.bits[2], seeding->draw.bits[3], (uint64_t)(batch->point + i));
        born->origins[born->count] = batch->origin;
        particles_set(born, born->count++, cell->x1 + (creal(at) - 0.5) * cell->width,
                      cell->x2 + (cimag(at) - 0.5) * cell->height,
                      batch->weight < 0 ? -seeding->strength : seeding->strength);
    }
}

// Goes along this rank's cells.
typedef struct {
    const Seeding *seeding;
    double scale; // that turns an amount into a weight
    SystematicSampler sampler;
    int64_t total; // of the particles on all ranks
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

// Passes the next cell, and gives the places of its particles.
static SeedBatch next_batch(Seeder *seeder, int64_t cell, Range *places) {
    SystematicSampler *sampler = &seeder->sampler;
    const int64_t weight = weight_of(seeder, cell);
    const int sign = weight < 0;
    const SeedBatch batch = {seeder->seeding->cells->cell[cell],
                             cell,
                             weight,
                             (INT64_C(1) << sampler->bits) - sampler->phase[sign],
                             sampler->passed[sign],
                             0};
    places->first = sampler->passed[0] + sampler->passed[1];
    places->count = systematic_advance(sampler, sign, llabs(weight));
    return batch;
}

static SeedBatch part_of(SeedBatch batch, int bits, Range places, Range wanted) {
    const Range part = range_intersect(places, wanted);
    batch.lead += (part.first - places.first) << bits;
    batch.point += part.first - places.first;
    batch.count = part.count;
    return batch;
}

static bool make_room(Comm *comm, const Seeder *seeder, Particles *born) {
    const Range mine = aligned_range(comm, comm->rank, seeder->total);
    const bool has_room = particles_resize(born, mine.count, &comm->error) == OK;
    born->first = mine.first;
    born->count = 0;
    comm_log_work(comm,
                  WORK_SEEDING_PER_ITEM * (double)(seeder->seeding->cells->count + mine.count));
    return has_room;
}

static void seed_from_all(Comm *comm, Seeder seeder, Particles *born) {
    int64_t sums[2];
    SystematicSampler whole = seeder.sampler;
    sum_weights(&seeder, sums);
    seeder.total = systematic_skip(&whole, sums);
    const Range mine = aligned_range(comm, comm->rank, seeder.total);
    if (!make_room(comm, &seeder, born)) return;
    for (int64_t c = 0; born->count < mine.count; c++) {
        Range places;
        const SeedBatch batch = next_batch(&seeder, c, &places);
        if (places.first + places.count <= mine.first) continue;
        const SeedBatch part = part_of(batch, seeder.sampler.bits, places, mine);
        emit(seeder.seeding, seeder.sampler.bits, &part, born);
    }
}

static void address_batches(Comm *comm, Seeder *seeder, ExchangeBuffer *out) {
    for (int64_t c = 0; c < seeder->seeding->cells->count; c++) {
        Range places;
        const SeedBatch batch = next_batch(seeder, c, &places);
        for (int64_t place = places.first; place < places.first + places.count;) {
            const int rank = aligned_range_owner(comm, place, seeder->total);
            SeedBatch *part = exchange_buffer_add(out, rank, 1, sizeof *part, &comm->error);
            if (!part) return;
            *part = part_of(batch, seeder->sampler.bits, places,
                            aligned_range(comm, rank, seeder->total));
            place += part->count;
        }
    }
}

// A cell can hold any share of the particles, so it is sent to the ranks where they start.
static Status seed_from_runs(Comm *comm, Seeder seeder, Particles *born) {
    int64_t own[2], (*sums)[2] = allocate(&comm->error, comm->size, sizeof *sums);
    ExchangeBuffer out = {0}, in = {0};
    if (comm_check_error(comm) == OK && sums) {
        SystematicSampler whole = seeder.sampler;
        sum_weights(&seeder, own);
        comm_allgather(comm, own, sums, sizeof own);
        for (int rank = 0; rank < comm->size; seeder.total += systematic_skip(&whole, sums[rank++]))
            if (rank == comm->rank) seeder.sampler = whole;
        address_batches(comm, &seeder, &out);
        make_room(comm, &seeder, born);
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
        TRY(seed_from_runs(comm, seeder, born));
    else
        seed_from_all(comm, seeder, born);
    born->strongest = seeding->strength;
    return OK;
}
