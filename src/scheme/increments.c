#include "scheme/increments.h"

#include <string.h>

Status increments_prepare(Solver *solver, int set, Increments *increments) {
    const Dice dice = solver_dice(solver, DRAW_MOTION);
    *increments = (Increments){.kind = solver->method.noise,
                               .dice = dice,
                               .copies = (uint64_t)solver->method.copies,
                               .set = (uint64_t)set << 56,
                               .shift = dice_roll(dice, (uint64_t)set << 56),
                               .particles = solver_moving(solver, set)};
    return halo_fetch(solver->team, increments->particles, &increments->halo);
}

// Stratified noise. Two neighbours d apart get ±ξ, signed by their circulation, so the pair's
// circulation does not move, and what is left of the error is the tensor ξ⊗d. Either way round is
// as likely, so each pair takes the way that shrinks the block's sum of those. That choice is the
// same if every ξ is reversed, which leaves each increment exactly Gaussian.
static void draw_block(const Increments *increments, int64_t block, Complex normals[HALO_BLOCK]) {
    const Halo *halo = &increments->halo;
    Complex xi[HALO_BLOCK / 2];
    stratified_normals(increments->shift, (uint64_t)block / 2, HALO_BLOCK / 2, xi);
    Complex error_by_d1 = 0, error_by_d2 = 0;
    for (int64_t i = 0; i < fewer(HALO_BLOCK, halo->total - block); i += 2) {
        const Member a = halo_member(halo, increments->particles, block + i);
        const Member b =
            halo_member(halo, increments->particles, fewer(block + i + 1, halo->total - 1));
        const double d1 = a.x1 - b.x1, d2 = a.x2 - b.x2;
        const Complex along = error_by_d1 * d1 + error_by_d2 * d2;
        const double growth = creal(along) * creal(xi[i / 2]) + cimag(along) * cimag(xi[i / 2]);
        const Complex chosen = xi[i / 2] * (growth > 0 ? -1 : 1);
        error_by_d1 += chosen * d1;
        error_by_d2 += chosen * d2;
        normals[i] = chosen * copysign(1, a.gamma);
        normals[i + 1] = chosen * -copysign(1, b.gamma);
    }
}

static void draw_stratified(const Increments *increments, Range run, Complex *normals) {
    run.first += increments->halo.mine.first;
    for (int64_t block = run.first - run.first % HALO_BLOCK; block < run.first + run.count;
         block += HALO_BLOCK) {
        Complex drawn[HALO_BLOCK];
        draw_block(increments, block, drawn);
        const Range part = range_meet(run, (Range){block, HALO_BLOCK});
        memcpy(normals + (part.first - run.first), drawn + (part.first - block),
               (size_t)part.count * sizeof *drawn);
    }
}

void increments_draw(const Increments *increments, Range run, Complex *normals) {
    if (increments->kind == NOISE_STRATIFIED) {
        draw_stratified(increments, run, normals);
        return;
    }
    const uint64_t *label = increments->particles->label;
    uint64_t last = 0;
    for (int64_t i = 0; i < run.count; i++) {
        uint64_t index =
            label ? label[run.first + i]
                  : increments->set | (uint64_t)(increments->halo.mine.first + run.first + i);
        if (increments->kind == NOISE_SHARED) index = label_copy(index, increments->copies);
        if (i > 0 && index == last) {
            normals[i] = normals[i - 1];
            continue;
        }
        const Draw draw = dice_roll(increments->dice, last = index);
        normals[i] = normals_of(draw.bits[0], draw.bits[1]);
    }
}
