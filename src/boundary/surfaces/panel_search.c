#include "boundary/surfaces/panel_search.h"

enum { CHUNK = 16 * NEAR_BLOCK, SMALL_BLOCK = 8, MAX_LISTED = 256 };

static inline bool overlap(const Bounds *a, const Bounds *b) {
    return (a->low1 <= b->high1) & (b->low1 <= a->high1) & (a->low2 <= b->high2) &
           (b->low2 <= a->high2);
}

void visit_panels_near_block(const NearBlock *block, Bounds region, SegmentVisitor *visit,
                             void *context) {
    if (!block->listed) segments_visit(block->panels, region, visit, context);
    for (int n = 0; block->listed && n < block->listed_count; n++)
        if (overlap(&block->listed[n].box, &region))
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
    double radius;
    BlockVisitor *visit;
    void *context;
} BlockSearch;

// Filters the parent block's list of panels for a part of its points. The part is visited if it is
// small and compact, and is subdivided otherwise.
static void search_part(const BlockSearch *search, const NearBlock *parent, int offset, int count) {
    NearBlock block = {parent->first + offset, count, parent->x1 + offset, parent->x2 + offset,
                       .panels = parent->panels};
    block.bounds = bounds_of(block.x1, block.x2, count);
    const Bounds region = bounds_expand(block.bounds, search->radius, search->radius);
    PanelList list;
    list.panels = parent->panels, list.count = 0;
    for (int n = 0; parent->listed && n < parent->listed_count; n++)
        if (overlap(&parent->listed[n].box, &region)) list.listed[list.count++] = parent->listed[n];
    if (parent->listed || segments_visit(parent->panels, region, list_panel, &list))
        block.listed = list.listed;
    block.listed_count = list.count;
    if (list.count == 0) return;
    if (count <= NEAR_BLOCK &&
        bounds_extent(block.bounds) <= (count > SMALL_BLOCK ? 3 : 12) * search->radius) {
        search->visit(search->context, &block);
        return;
    }
    const int part = count > NEAR_BLOCK ? NEAR_BLOCK : count > SMALL_BLOCK ? SMALL_BLOCK : 1;
    for (int done = 0; done < count; done += part)
        search_part(search, &block, done, (int)min(part, count - done));
}

void visit_blocks_near_panels(const Segments *panels, const Batch *points, double radius,
                              BlockVisitor *visit, void *context) {
    const BlockSearch search = {1.001 * radius, visit, context};
    for (int64_t first = 0; first < points->count; first += CHUNK) {
        const NearBlock rest = {first, 0, points->x1 + first, points->x2 + first, .panels = panels};
        search_part(&search, &rest, 0, (int)min(CHUNK, points->count - first));
    }
}

typedef struct {
    const Segments *panels;
    const NearBlock *block;
    double min_squared[NEAR_BLOCK], panel[NEAR_BLOCK], shift[NEAR_BLOCK];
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
        const double min_squared = nearest->min_squared[i], best = nearest->panel[i],
                     its_shift = nearest->shift[i];
        nearest->panel[i] = squared < min_squared ? (double)index : best;
        nearest->shift[i] = squared < min_squared ? shift : its_shift;
        nearest->min_squared[i] = min(squared, min_squared);
    }
    return true;
}

// Returns the closest point on one panel. If that is an end, the mean of the two adjoining normals
// decides which side the point is on. It also divides such points between the two panels, which are
// equally close, so that neither is favoured by its index.
static ClosestPoint closest_point_on(const Segments *panels, int64_t index, double x1, double x2) {
    const Segment *panel = &panels->segment[index];
    const Complex own = panel_coordinates(panel, x1, x2);
    const double along = clamp(creal(own), 0, panel->length);
    const Complex offset = times(own - along, panel->tangent);
    if (along == creal(own)) return (ClosestPoint){index, along, -cimag(own), offset};
    const int64_t other = along > 0 ? panel->next : panel->previous;
    const Segment *beside = &panels->segment[other];
    const double own_height = dot(offset, segment_normal(panel)),
                 other_height = dot(offset, segment_normal(beside));
    const double distance = copysign(sqrt(modulus_squared(offset)), own_height + other_height);
    if (distance * (own_height - other_height) >= 0)
        return (ClosestPoint){index, along, distance, offset};
    return (ClosestPoint){other, along > 0 ? 0 : beside->length, distance, offset};
}

// Returns a search radius that suffices for the block. By the triangle inequality, no point is
// further from the panels than the block's centre is, plus its own distance from that centre.
static double needed_radius(const NearBlock *block, double radius) {
    const Complex centre = bounds_centre(block->bounds);
    double min_squared = INFINITY;
    for (int n = 0; block->listed && n < block->listed_count; n++) {
        const NearPanel *near = &block->listed[n];
        min_squared = min(min_squared, modulus_squared(block->panels->segment[near->index].start +
                                                       near->shift - centre));
    }
    return 1.001 * min(radius, sqrt(min_squared) + sqrt(square(bounds_width(block->bounds)) +
                                                        square(bounds_height(block->bounds))) /
                                                       2);
}

void find_closest_points(const NearBlock *block, double radius, ClosestPoint *closest) {
    const Segments *panels = block->panels;
    const double needed = needed_radius(block, radius);
    Nearest nearest;
    nearest.panels = panels, nearest.block = block;
    for (int i = 0; i < block->count; i++)
        nearest.min_squared[i] = square(radius), nearest.panel[i] = -1, nearest.shift[i] = 0;
    visit_panels_near_block(block, bounds_expand(block->bounds, needed, needed), try_panel,
                            &nearest);
    for (int i = 0; i < block->count; i++)
        closest[i] = nearest.panel[i] < 0
                         ? (ClosestPoint){-1, 0, INFINITY, 0}
                         : closest_point_on(panels, (int64_t)nearest.panel[i],
                                            block->x1[i] - nearest.shift[i], block->x2[i]);
}
