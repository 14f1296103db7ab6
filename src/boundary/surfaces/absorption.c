#include "boundary/surfaces/absorption.h"

#include "boundary/diffusion.h"
#include "boundary/surfaces/near.h"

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

// The pressure comes from the small difference between what a panel emits and what it absorbs. It
// is right if the vorticity is carried along the surface for the whole step, so a move counts where
// it ends. That may be through a thin body, and then it counts on the side that it `hit`.
static int64_t absorbing_panel(const Surfaces *surfaces, int64_t hit, const ClosestPoint *to,
                               double x1, double x2) {
    const Segment *panels = surfaces->panels.segment;
    if (to->panel >= 0 && panels[to->panel].loop == panels[hit].loop &&
        dot(panels[to->panel].tangent, panels[hit].tangent) > -0.5)
        return to->panel;
    const Complex apart = complex_of(x1, x2) - panels[hit].start;
    double along = dot(panels[hit].tangent,
                       complex_of(wrap(creal(apart), surfaces->panels.period), cimag(apart)));
    return segments_walk(&surfaces->panels, hit, &along);
}

static void absorb_block(void *context, const NearBlock *block) {
    Absorbing *a = context;
    const Segments *panels = &a->absorption->surfaces->panels;
    const Moves all = a->moves;
    const int64_t first = block->first;
    const Moves moves = {block->count,           block->x1,       block->x2,
                         all.to1 + first,        all.to2 + first, all.gamma + first,
                         all.ends_beside + first};
    NearBlock ends = *block;
    ends.x1 = moves.to1, ends.x2 = moves.to2,
    ends.bounds = bounds_of(moves.to1, moves.to2, moves.count);
    ClosestPoint from[NEAR_BLOCK], to[NEAR_BLOCK];
    Crossings crossings = {.panels = panels, .moves = moves};
    for (int i = 0; i < moves.count; i++)
        crossings.share[i] = 2;
    near_closest_points(block, a->reach, from);
    double nearest = INFINITY;
    for (int i = 0; i < moves.count; i++)
        nearest = min(nearest, fabs(from[i].distance));
    if (isinf(nearest)) return;
    near_closest_points(&ends, a->reach, to);
    near_panels(block, bounds_union(block->bounds, ends.bounds), try_crossing, &crossings);

    for (int i = 0; !a->is_near && i < all.count; i++)
        a->chances[i] = 1;
    a->is_near = true;
    const double clear = clear_distance(a->nu_dt);
    for (int i = 0; i < moves.count; i++) {
        const bool crosses = crossings.share[i] <= 1;
        moves.ends_beside[i] |= fabs(to[i].distance) < clear;
        if (!crosses && min(fabs(from[i].distance), fabs(to[i].distance)) >= clear) continue;
        const double chance = a->chances[first + i] =
            crosses ? 0 : survival(from[i].distance, to[i].distance, a->nu_dt);
        if (chance == 1) continue;
        const int64_t hit = crosses ? (int64_t)crossings.panel[i]
                            : fabs(from[i].distance) < fabs(to[i].distance) ? from[i].panel
                                                                            : to[i].panel;
        a->absorption->absorbed[absorbing_panel(a->absorption->surfaces, hit, &to[i], moves.to1[i],
                                                moves.to2[i])] +=
            nearest_integer(moves.gamma[i] * (1 - chance) * a->absorption->scale);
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
