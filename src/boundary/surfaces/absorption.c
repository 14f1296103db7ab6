#include "boundary/surfaces/absorption.h"

#include "boundary/diffusion.h"
#include "boundary/surfaces/near.h"

// The pressure comes from the small difference between what a panel emits and what it absorbs. On
// average both happen a third of a step from its ends, and the sheet is born at the end. To match,
// what is absorbed counts where it is after two thirds of the surface's motion and of its noise's
// variance. The rest of its drift counts in full, in place of that of the sheet.
static const double OF_MOTION = 2. / 3, OF_NOISE = 0.816496580927726;

typedef struct {
    const Absorption *absorption;
    Moves moves;
    double nu_dt, reach;
    double *chances;
    bool is_near;
} Absorbing;

// The first panel that each move of a block passes through, from the fluid.
typedef struct {
    const Segments *panels;
    Moves moves;
    double share[NEAR_BLOCK]; // of the move before it; above 1 if there is none
    double panel[NEAR_BLOCK];
} Crossings;

HOT_LOOP static bool try_crossing(void *context, int64_t index, double shift) {
    Crossings *restrict crossings = context;
    const Segment panel = crossings->panels->segment[index];
    const Moves moves = crossings->moves;
#pragma omp simd
    for (int i = 0; i < moves.count; i++) {
        const Complex from = panel_coordinates(&panel, moves.from1[i] - shift, moves.from2[i]),
                      to = panel_coordinates(&panel, moves.to1[i] - shift, moves.to2[i]);
        const double share = cimag(from) / min(cimag(from) - cimag(to), -1e-300);
        const double along = creal(from) + share * (creal(to) - creal(from));
        const double least = crossings->share[i], first = crossings->panel[i];
        const bool is_first = (cimag(from) < 0) & (cimag(to) >= 0) & (along >= 0) &
                              (along <= panel.length) & (share < least);
        crossings->share[i] = is_first ? share : least;
        crossings->panel[i] = is_first ? (double)index : first;
    }
    return true;
}

// The panel that absorbs a move. One that goes round an edge, or through it, has no way along the
// surface, and counts at `otherwise`.
static int64_t absorbing_panel(const Absorbing *a, int64_t move, const Foot *from, const Foot *to,
                               int64_t otherwise) {
    const Surfaces *surfaces = a->absorption->surfaces;
    const Moves *m = &a->moves;
    const double length =
        sqrt(square(m->to1[move] - m->from1[move]) + square(m->to2[move] - m->from2[move]));
    if (from->panel < 0 || to->panel < 0) return otherwise;
    const int loop = surfaces->panels.segment[from->panel].loop;
    const double way = wrap(surfaces->shape[to->panel].arc + to->along -
                                surfaces->shape[from->panel].arc - from->along,
                            surfaces->surface[loop].length);
    if (surfaces->panels.segment[to->panel].loop != loop || fabs(way) > 2 * length)
        return otherwise;
    const double motion = a->absorption->memory[from->panel].speed * a->nu_dt / a->absorption->nu;
    const double drift = dot(surfaces->panels.segment[from->panel].tangent,
                             complex_of(m->drift1[move], m->drift2[move]));
    return surfaces_walk(surfaces, from->panel,
                         from->along + drift + OF_NOISE * (way - drift) - (1 - OF_MOTION) * motion);
}

static void absorb_block(void *context, const NearBlock *block) {
    Absorbing *a = context;
    const Segments *panels = &a->absorption->surfaces->panels;
    const Moves all = a->moves;
    const int64_t first = block->first;
    const Moves moves = {block->count,    block->x1,         block->x2, all.to1 + first,
                         all.to2 + first, all.gamma + first, NULL,      NULL};
    NearBlock ends = *block;
    ends.x1 = moves.to1, ends.x2 = moves.to2,
    ends.bounds = bounds_of(moves.to1, moves.to2, moves.count);
    Foot from[NEAR_BLOCK], to[NEAR_BLOCK];
    Crossings crossings = {.panels = panels, .moves = moves};
    for (int i = 0; i < moves.count; i++)
        crossings.share[i] = 2;
    near_feet(block, a->reach, from);
    double nearest = INFINITY;
    for (int i = 0; i < moves.count; i++)
        nearest = min(nearest, fabs(from[i].distance));
    if (isinf(nearest)) return;
    near_feet(&ends, a->reach, to);
    near_panels(block, bounds_join(block->bounds, ends.bounds), try_crossing, &crossings);

    for (int i = 0; !a->is_near && i < all.count; i++)
        a->chances[i] = 1;
    a->is_near = true;
    for (int i = 0; i < moves.count; i++) {
        const bool crosses = crossings.share[i] <= 1;
        if (!crosses &&
            min(fabs(from[i].distance), fabs(to[i].distance)) >= clear_distance(a->nu_dt))
            continue;
        const double chance = a->chances[first + i] =
            crosses ? 0 : survival(from[i].distance, to[i].distance, a->nu_dt);
        if (chance == 1) continue;
        const int64_t hit = crosses ? (int64_t)crossings.panel[i]
                            : fabs(from[i].distance) < fabs(to[i].distance) ? from[i].panel
                                                                            : to[i].panel;
        a->absorption->absorbed[absorbing_panel(a, first + i, &from[i], &to[i], hit)] +=
            nearest_whole(moves.gamma[i] * (1 - chance) * a->absorption->scale);
    }
}

HOT_LOOP static double longest_of(Moves moves) {
    double longest = 0;
#pragma omp simd reduction(max : longest)
    for (int i = 0; i < moves.count; i++) {
        const double squared =
            square(moves.to1[i] - moves.from1[i]) + square(moves.to2[i] - moves.from2[i]);
        longest = squared > longest ? squared : longest;
    }
    return sqrt(longest);
}

// If either end of a move is near enough to matter, both are within reach.
bool absorption_apply(const Absorption *absorption, Moves moves, double nu_dt, double *chances) {
    const Segments *panels = &absorption->surfaces->panels;
    const double longest = longest_of(moves);
    Absorbing a = {absorption, moves, nu_dt, 1.001 * (clear_distance(nu_dt) + longest),
                   chances,    false};
    // A run that has blown up so far is about to fail, and must not search without end first.
    if (panels->period > 0 && !(a.reach < 1e3 * panels->period)) return false;
    const Batch starts = sources_at(moves.count, moves.from1, moves.from2, NULL);
    near_blocks(panels, &starts, a.reach + longest, absorb_block, &a);
    return a.is_near;
}
