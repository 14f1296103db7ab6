#include "boundary/surfaces/near.h"

enum { CHUNK = 16 * NEAR_BLOCK, FEWEST = 8, MAX_LISTED = 256 };

static inline bool meet(const Bounds *a, const Bounds *b) {
    return (a->low1 <= b->high1) & (b->low1 <= a->high1) & (a->low2 <= b->high2) &
           (b->low2 <= a->high2);
}

void near_panels(const NearBlock *block, Bounds region, SegmentVisitor *visit, void *context) {
    if (!block->listed) segments_visit(block->panels, region, visit, context);
    for (int n = 0; block->listed && n < block->listed_count; n++)
        if (meet(&block->listed[n].box, &region))
            visit(context, block->listed[n].index, block->listed[n].shift);
}

typedef struct {
    const Segments *panels;
    NearPanel listed[MAX_LISTED];
    int count;
} PanelList;

static bool list_panel(void *context, int64_t index, double shift) {
    PanelList *list = context;
    if (list->count == MAX_LISTED) return false;
    const Bounds box = segment_bounds(&list->panels->segment[index]);
    list->listed[list->count++] =
        (NearPanel){index, shift, {box.low1 + shift, box.high1 + shift, box.low2, box.high2}};
    return true;
}

typedef struct {
    double reach;
    BlockVisitor *visit;
    void *context;
} BlockSearch;

// Narrows the list of a whole down to a part of it.
static void search_part(const BlockSearch *search, const NearBlock *whole, int skipped, int count) {
    NearBlock block = {whole->first + skipped, count, whole->x1 + skipped, whole->x2 + skipped,
                       .panels = whole->panels};
    block.bounds = bounds_of(block.x1, block.x2, count);
    const Bounds region = bounds_expand(block.bounds, search->reach, search->reach);
    PanelList list;
    list.panels = whole->panels, list.count = 0;
    for (int n = 0; whole->listed && n < whole->listed_count; n++)
        if (meet(&whole->listed[n].box, &region)) list.listed[list.count++] = whole->listed[n];
    if (whole->listed || segments_visit(whole->panels, region, list_panel, &list))
        block.listed = list.listed;
    block.listed_count = list.count;
    if (list.count == 0) return;
    if (count <= NEAR_BLOCK &&
        bounds_extent(block.bounds) <= (count > FEWEST ? 3 : 12) * search->reach) {
        search->visit(search->context, &block);
        return;
    }
    const int part = count > NEAR_BLOCK ? NEAR_BLOCK : count > FEWEST ? FEWEST : 1;
    for (int done = 0; done < count; done += part)
        search_part(search, &block, done, (int)min(part, count - done));
}

void near_blocks(const Segments *panels, const Batch *points, double reach, BlockVisitor *visit,
                 void *context) {
    const BlockSearch search = {1.001 * reach, visit, context};
    for (int64_t first = 0; first < points->count; first += CHUNK) {
        const NearBlock rest = {first, 0, points->x1 + first, points->x2 + first, .panels = panels};
        search_part(&search, &rest, 0, (int)min(CHUNK, points->count - first));
    }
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
static ClosestPoint closest_point_on(const Segments *panels, int64_t index, double x1, double x2) {
    const Segment *panel = &panels->segment[index];
    const Complex own = panel_coordinates(panel, x1, x2);
    const double along = clamp(creal(own), 0, panel->length);
    const Complex offset = times(own - along, panel->tangent);
    if (along == creal(own)) return (ClosestPoint){index, along, -cimag(own), offset};
    const Segment *beside = &panels->segment[along > 0 ? panel->next : panel->previous];
    const double side = dot(offset, segment_normal(panel) + segment_normal(beside));
    return (ClosestPoint){index, along, copysign(sqrt(modulus_squared(offset)), side), offset};
}

// No point is further from the panels than the block's centre is, plus its own distance from that.
static double needed_reach(const NearBlock *block, double reach) {
    const Complex centre = bounds_centre(block->bounds);
    double least = INFINITY;
    for (int n = 0; block->listed && n < block->listed_count; n++) {
        const NearPanel *near = &block->listed[n];
        least = min(least, modulus_squared(block->panels->segment[near->index].start + near->shift -
                                           centre));
    }
    return 1.001 * min(reach, sqrt(least) + sqrt(square(bounds_width(block->bounds)) +
                                                 square(bounds_height(block->bounds))) /
                                                2);
}

void near_closest_points(const NearBlock *block, double reach, ClosestPoint *closest) {
    const Segments *panels = block->panels;
    const double needed = needed_reach(block, reach);
    Nearest nearest;
    nearest.panels = panels, nearest.block = block;
    for (int i = 0; i < block->count; i++)
        nearest.least[i] = square(reach), nearest.panel[i] = -1, nearest.shift[i] = 0;
    near_panels(block, bounds_expand(block->bounds, needed, needed), try_panel, &nearest);
    for (int i = 0; i < block->count; i++)
        closest[i] = nearest.panel[i] < 0
                         ? (ClosestPoint){-1, 0, INFINITY, 0}
                         : closest_point_on(panels, (int64_t)nearest.panel[i],
                                            block->x1[i] - nearest.shift[i], block->x2[i]);
}
