#include "boundary/surfaces/panel_contacts.h"

#include "boundary/surfaces/panel_search.h"

typedef struct {
    const Surfaces *surfaces;
    const Patches *patches;
    Moves moves;
    double distance; // within which a move is a contact
    double radius;   // the search radius, which covers both ends of any contact
    Contact *contacts;
    int count;
} ContactSearch;

// The first panel that each move of a block crosses from the fluid side.
typedef struct {
    const Segments *panels;
    Moves moves;
    double
        fraction[NEAR_BLOCK]; // the part of the move before the crossing; above 1 if there is none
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
        const double fraction = cimag(from) / min(cimag(from) - cimag(to), -1e-300);
        const double along = creal(from) + fraction * (creal(to) - creal(from));
        const double earliest = crossings->fraction[i], first = crossings->panel[i];
        const bool is_first = (cimag(from) < 0) & (cimag(to) >= 0) & (along >= 0) &
                              (along <= panel.length) & (fraction < earliest);
        crossings->fraction[i] = is_first ? fraction : earliest;
        crossings->panel[i] = is_first ? (double)index : first;
    }
    return true;
}

// Returns the panel to which a contact is attributed. The pressure comes from the small difference
// between what a panel emits and what it absorbs. That is right only if the vorticity is carried
// along the surface for the whole step, so a move counts where it ends. If it ends beyond a thin
// body, it counts on the side of the panel that it `hit`.
static int64_t contact_panel(const Surfaces *surfaces, int64_t hit, const ClosestPoint *to,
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

static void search_block(void *context, const NearBlock *block) {
    ContactSearch *search = context;
    const Segments *panels = &search->surfaces->panels;
    const Moves all = search->moves;
    const int64_t first = block->first;
    const Moves moves = {block->count, block->x1, block->x2, .to1 = all.to1 + first,
                         .to2 = all.to2 + first};
    NearBlock ends = *block;
    ends.x1 = moves.to1, ends.x2 = moves.to2,
    ends.bounds = bounds_of(moves.to1, moves.to2, moves.count);
    ClosestPoint from[NEAR_BLOCK], to[NEAR_BLOCK];
    Crossings crossings = {.panels = panels, .moves = moves};
    for (int i = 0; i < moves.count; i++)
        crossings.fraction[i] = 2;
    find_closest_points(block, search->radius, from);
    double nearest = INFINITY;
    for (int i = 0; i < moves.count; i++)
        nearest = min(nearest, fabs(from[i].distance));
    if (isinf(nearest)) return;
    find_closest_points(&ends, search->radius, to);
    visit_panels_near_block(block, bounds_union(block->bounds, ends.bounds), try_crossing,
                            &crossings);

    for (int i = 0; i < moves.count; i++) {
        const bool crosses = crossings.fraction[i] <= 1;
        const double start = fabs(from[i].distance), end = fabs(to[i].distance);
        if (!crosses && min(start, end) >= search->distance) continue;
        const int64_t hit = crosses       ? (int64_t)crossings.panel[i]
                            : start < end ? from[i].panel
                                          : to[i].panel;
        const int64_t panel =
            contact_panel(search->surfaces, hit, &to[i], moves.to1[i], moves.to2[i]);
        search->contacts[search->count++] = (Contact){.move = (int)first + i,
                                                      .patch = search->patches->of_panel[panel],
                                                      .from = from[i].distance,
                                                      .to = to[i].distance,
                                                      .panel = (int32_t)panel,
                                                      .crosses = crosses,
                                                      .ends_beside = end < search->distance};
    }
}

HOT_LOOP static double longest_move(Moves moves) {
    double longest = 0;
#pragma omp simd reduction(max : longest)
    for (int i = 0; i < moves.count; i++) {
        const double squared =
            square(moves.to1[i] - moves.from1[i]) + square(moves.to2[i] - moves.from2[i]);
        longest = squared > longest ? squared : longest;
    }
    return sqrt(longest);
}

int contacts_with_panels(const Surfaces *surfaces, const Patches *patches, Moves moves,
                         double distance, Contact contacts[MAX_MOVES]) {
    const Segments *panels = &surfaces->panels;
    const double longest = longest_move(moves);
    ContactSearch search = {surfaces, patches, moves, distance, 1.001 * (distance + longest),
                            contacts, 0};
    // A simulation that has diverged this far is about to fail, and must not first search countless
    // periodic images.
    if (panels->period > 0 && !(search.radius < 1e3 * panels->period)) return 0;
    const Batch starts = sources_at(moves.count, moves.from1, moves.from2, NULL);
    visit_blocks_near_panels(panels, &starts, search.radius + longest, search_block, &search);
    return search.count;
}
