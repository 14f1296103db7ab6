#include "boundary/surfaces/near.h"

enum { CHUNK = 16 * NEAR_BLOCK, FEWEST = 8 };

static bool stop_at_once(void *context, int64_t index, double shift) {
    (void)context, (void)index, (void)shift;
    return false;
}

typedef struct {
    const Segments *panels;
    const Batch *points;
    double reach;
    BlockVisitor *visit;
    void *context;
} BlockSearch;

static void search_run(const BlockSearch *search, int64_t first, int count) {
    const double *x1 = search->points->x1 + first, *x2 = search->points->x2 + first;
    const Bounds own = bounds_of(x1, x2, count),
                 region = bounds_widen(own, search->reach, search->reach);
    if (segments_visit(search->panels, region, stop_at_once, NULL)) return;
    if (count <= NEAR_BLOCK && bounds_extent(own) <= (count > FEWEST ? 3 : 12) * search->reach) {
        search->visit(search->context, &(NearBlock){first, count, x1, x2, region});
        return;
    }
    const int part = count > NEAR_BLOCK ? NEAR_BLOCK : count > FEWEST ? FEWEST : 1;
    for (int done = 0; done < count; done += part)
        search_run(search, first + done, (int)min(part, count - done));
}

void near_blocks(const Segments *panels, const Batch *points, double reach, BlockVisitor *visit,
                 void *context) {
    const BlockSearch search = {panels, points, reach, visit, context};
    for (int64_t first = 0; first < points->count; first += CHUNK)
        search_run(&search, first, (int)min(CHUNK, points->count - first));
}

typedef struct {
    const Segments *panels;
    const NearBlock *block;
    double least[NEAR_BLOCK], panel[NEAR_BLOCK], shift[NEAR_BLOCK];
} Nearest;

HOT_LOOP static bool try_panel(void *context, int64_t index, double shift) {
    Nearest *restrict nearest = context;
    const Segment panel = nearest->panels->segment[index];
    const double *restrict x1 = nearest->block->x1, *restrict x2 = nearest->block->x2;
    const int count = nearest->block->count;
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const double squared =
            squared_distance_in(panel_coordinates(&panel, x1[i] - shift, x2[i]), panel.length);
        const double least = nearest->least[i], best = nearest->panel[i],
                     its_shift = nearest->shift[i];
        nearest->panel[i] = squared < least ? (double)index : best;
        nearest->shift[i] = squared < least ? shift : its_shift;
        nearest->least[i] = min(squared, least);
    }
    return true;
}

// At a node the side is told by the mean of the two normals.
static Foot foot_on(const Segments *panels, int64_t index, double x1, double x2) {
    const Segment *panel = &panels->segment[index];
    const Complex own = panel_coordinates(panel, x1, x2);
    const double along = clamp(creal(own), 0, panel->length);
    const Complex offset = times(own - along, panel->tangent);
    if (along == creal(own)) return (Foot){index, along, -cimag(own), offset};
    const Segment *beside = &panels->segment[along > 0 ? panel->next : panel->previous];
    const double side = dot(offset, segment_normal(panel) + segment_normal(beside));
    return (Foot){index, along, copysign(sqrt(modulus_squared(offset)), side), offset};
}

void near_feet(const Segments *panels, const NearBlock *block, double reach, Foot *feet) {
    Nearest nearest;
    nearest.panels = panels, nearest.block = block;
    for (int i = 0; i < block->count; i++)
        nearest.least[i] = square(reach), nearest.panel[i] = -1, nearest.shift[i] = 0;
    segments_visit(panels, block->region, try_panel, &nearest);
    for (int i = 0; i < block->count; i++)
        feet[i] = nearest.panel[i] < 0 ? (Foot){-1, 0, INFINITY, 0}
                                       : foot_on(panels, (int64_t)nearest.panel[i],
                                                 block->x1[i] - nearest.shift[i], block->x2[i]);
}
