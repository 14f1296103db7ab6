#include "particles/seeding.h"

#include "particles/comb.h"
#include "particles/recut.h"

// Teeth that fall on one cell, and start particles on one rank.
typedef struct {
    Cell cell;
    int64_t weight; // of the cell, with its sign
    int64_t lead;   // the part of it up to the first of these teeth
    int64_t tooth;  // the number of that one, among those of its sign
    int64_t count;
} Brood;

// Where in its cell a tooth's particle goes, as a point of the unit square. In a row of cells the
// tooth itself gives x1; otherwise both come from the plastic number's sequence.
static Complex place_in_cell(bool is_row, double along, uint64_t shift1, uint64_t shift2,
                             uint64_t tooth) {
    if (is_row) return complex_of(along, uniform_of(golden_term(shift2, tooth)));
    return complex_of(uniform_of(shift1 + tooth * 0xc13fa9a902a6328fU),
                      uniform_of(shift2 + tooth * 0x91e10da5c79e7b1dU));
}

// Appends to `born`, which has room.
static void hatch(const Seeding *seeding, int bits, const Brood *brood, Particles *born) {
    const Cell *cell = &brood->cell;
    const double per_weight = 1 / (double)llabs(brood->weight);
    for (int64_t i = 0; i < brood->count; i++) {
        const Complex at = place_in_cell(
            seeding->cells->is_row, ((double)(brood->lead + (i << bits)) - 0.5) * per_weight,
            seeding->draw.bits[2], seeding->draw.bits[3], (uint64_t)(brood->tooth + i));
        particles_set(born, born->count++, cell->x1 + (creal(at) - 0.5) * cell->width,
                      cell->x2 + (cimag(at) - 0.5) * cell->height,
                      brood->weight < 0 ? -seeding->strength : seeding->strength);
    }
}

// Goes along this rank's cells.
typedef struct {
    const Seeding *seeding;
    double scale; // that turns an amount into a weight
    Comb comb;
    int64_t total; // of the particles on all ranks
} Sower;

static int64_t weight_of(const Sower *sower, int64_t cell) {
    return (int64_t)(sower->seeding->cells->amount[cell] * sower->scale);
}

static void sum_weights(const Sower *sower, int64_t sums[2]) {
    sums[0] = sums[1] = 0;
    for (int64_t c = 0; c < sower->seeding->cells->count; c++) {
        const int64_t weight = weight_of(sower, c);
        sums[weight < 0] += llabs(weight);
    }
}

// Passes the next cell, and gives the places of its particles.
static Brood next_brood(Sower *sower, int64_t cell, Range *places) {
    Comb *comb = &sower->comb;
    const int64_t weight = weight_of(sower, cell);
    const int sign = weight < 0;
    const Brood brood = {sower->seeding->cells->cell[cell], weight,
                         (INT64_C(1) << comb->bits) - comb->phase[sign], comb->passed[sign], 0};
    places->first = comb->passed[0] + comb->passed[1];
    places->count = comb_advance(comb, sign, llabs(weight));
    return brood;
}

static Brood part_of(Brood brood, int bits, Range places, Range wanted) {
    const Range part = range_meet(places, wanted);
    brood.lead += (part.first - places.first) << bits;
    brood.tooth += part.first - places.first;
    brood.count = part.count;
    return brood;
}

static bool make_room(Team *team, const Sower *sower, Particles *born) {
    const Range mine = even_cut(team, team->rank, sower->total);
    const bool has_room = particles_resize(born, mine.count, &team->error) == OK;
    born->first = mine.first;
    born->count = 0;
    team_count_work(team, 60 * (double)(sower->seeding->cells->count + mine.count));
    return has_room;
}

static void seed_from_all(Team *team, Sower sower, Particles *born) {
    int64_t sums[2];
    Comb whole = sower.comb;
    sum_weights(&sower, sums);
    sower.total = comb_pass(&whole, sums);
    const Range mine = even_cut(team, team->rank, sower.total);
    if (!make_room(team, &sower, born)) return;
    for (int64_t c = 0; born->count < mine.count; c++) {
        Range places;
        const Brood brood = next_brood(&sower, c, &places);
        if (places.first + places.count <= mine.first) continue;
        const Brood part = part_of(brood, sower.comb.bits, places, mine);
        hatch(sower.seeding, sower.comb.bits, &part, born);
    }
}

static void address_broods(Team *team, Sower *sower, Mailbox *out) {
    for (int64_t c = 0; c < sower->seeding->cells->count; c++) {
        Range places;
        const Brood brood = next_brood(sower, c, &places);
        for (int64_t place = places.first; place < places.first + places.count;) {
            const int rank = even_cut_owner(team, place, sower->total);
            Brood *part = mailbox_add(out, rank, 1, sizeof *part, &team->error);
            if (!part) return;
            *part = part_of(brood, sower->comb.bits, places, even_cut(team, rank, sower->total));
            place += part->count;
        }
    }
}

// A cell can hold any share of the particles, so it is sent to the ranks where they start.
static Status seed_from_runs(Team *team, Sower sower, Particles *born) {
    int64_t own[2], (*sums)[2] = allocate(&team->error, team->size, sizeof *sums);
    Mailbox out = {0}, in = {0};
    if (team_agree(team) == OK && sums) {
        Comb whole = sower.comb;
        sum_weights(&sower, own);
        team_gather_each(team, own, sums, sizeof own);
        for (int rank = 0; rank < team->size; sower.total += comb_pass(&whole, sums[rank++]))
            if (rank == team->rank) sower.comb = whole;
        address_broods(team, &sower, &out);
        make_room(team, &sower, born);
        if (mail_post(team, &out, &in) == OK)
            for (int p = 0; p < in.count; p++)
                for (int64_t b = 0; b < in.parcel[p].bytes / (int64_t)sizeof(Brood); b++)
                    hatch(sower.seeding, sower.comb.bits, (const Brood *)parcel_data(&in, p) + b,
                          born);
    }
    free(sums);
    mailbox_release(&out);
    mailbox_release(&in);
    return team->error.status;
}

Status seed_equal(Team *team, const Seeding *seeding, Particles *born) {
    born->count = 0;
    if (seeding->strength == 0) return OK;
    const int bits = (int)min(40, 60 - ilogb(seeding->mass / seeding->strength + 1));
    const Sower sower = {seeding, ldexp(seeding->factor / seeding->strength, bits),
                         comb_at_start(bits, seeding->draw), 0};
    if (seeding->cells->is_dealt && team->size > 1)
        TRY(seed_from_runs(team, sower, born));
    else
        seed_from_all(team, sower, born);
    born->strongest = seeding->strength;
    return OK;
}
