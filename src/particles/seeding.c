#include "particles/seeding.h"

// Systematic sampling: a comb whose teeth are one particle's strength apart is laid along the
// running sum of one sign's amounts, and each tooth starts a particle.
typedef struct {
    double gap;     // to the next tooth
    int64_t passed; // teeth
} Comb;

// How many teeth fall on the next `length`.
static int64_t comb_advance(Comb *comb, double length) {
    const int64_t teeth = length > comb->gap ? (int64_t)ceil(length - comb->gap) : 0;
    comb->gap += (double)teeth - length;
    comb->passed += teeth;
    return teeth;
}

// Where in its cell a tooth's particle goes, as a point of the unit square. In a row of cells the
// tooth itself gives x1; otherwise both come from the plastic number's sequence.
static Complex place_in_cell(bool is_row, double along, uint64_t shift1, uint64_t shift2,
                             uint64_t tooth) {
    if (is_row) return complex_of(along, uniform_of(golden_term(shift2, tooth)));
    return complex_of(uniform_of(shift1 + tooth * 0xc13fa9a902a6328fU),
                      uniform_of(shift2 + tooth * 0x91e10da5c79e7b1dU));
}

static void comb_cells(const Cells *cells, double factor, double strength, Draw draw, Range mine,
                       Particles *born, int64_t *total) {
    Comb combs[2] = {{uniform_of(draw.bits[0]), 0}, {uniform_of(draw.bits[1]), 0}};
    int64_t place = 0;
    for (int64_t c = 0; c < cells->count; c++) {
        const double weight = cells->amount[c] * (factor / strength);
        const Cell *cell = &cells->cell[c];
        const int sign = weight < 0;
        const Comb before = combs[sign];
        const int64_t teeth = comb_advance(&combs[sign], fabs(weight));
        const int64_t end = min(teeth, mine.first + mine.count - place);
        for (int64_t tooth = max(0, mine.first - place); tooth < end; tooth++) {
            const Complex at =
                place_in_cell(cells->is_row, (before.gap + (double)tooth) / fabs(weight),
                              draw.bits[2], draw.bits[3], (uint64_t)(before.passed + tooth));
            particles_set(born, place + tooth - mine.first,
                          cell->x1 + (creal(at) - 0.5) * cell->width,
                          cell->x2 + (cimag(at) - 0.5) * cell->height, sign ? -strength : strength);
        }
        place += teeth;
    }
    *total = place;
}

Status seed_equal(Team *team, const Cells *cells, double factor, double strength, Draw draw,
                  Particles *born) {
    born->count = 0;
    if (strength == 0) return OK;
    int64_t total;
    comb_cells(cells, factor, strength, draw, (Range){0, 0}, born, &total);
    const Range mine = team_share(team, total);
    if (particles_resize(born, mine.count, &team->error) == OK)
        comb_cells(cells, factor, strength, draw, mine, born, &total);
    born->strongest = strength;
    team_count_work(team, 60 * (double)(cells->count + mine.count));
    return team_agree(team);
}
