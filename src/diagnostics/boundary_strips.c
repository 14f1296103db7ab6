#include "diagnostics/boundary_strips.h"

#include "boundary/surfaces/panel_search.h"

// Where the surface is convex, length along a strip is measured at this fraction of its width. A
// corner then has a length too.
static const double REFERENCE_DEPTH = 1. / 3;

static double stretch_of(const BoundaryStrips *strips, int64_t panel) {
    return 1 + max(strips->surfaces->shape[panel].curvature, 0) * REFERENCE_DEPTH * strips->width;
}

Status strips_build(BoundaryStrips *strips, const Surfaces *surfaces, double width, Error *error) {
    strips->surfaces = surfaces, strips->width = width;
    double *starts = buffer_reserve(error, &strips->starts,
                                    surfaces->panels.count + surfaces->count, sizeof *starts);
    for (int s = 0; starts && s < surfaces->count; s++) {
        const Range own = surfaces->surface[s].panels;
        double x1 = 0;
        for (int64_t p = own.first; p < own.first + own.count; p++) {
            if (surfaces->shape[p].has_corner)
                x1 += max(surfaces->shape[p].turning_angle, 0) * REFERENCE_DEPTH * width;
            starts[p] = x1;
            x1 += surfaces->panels.segment[p].length * stretch_of(strips, p);
        }
        starts[surfaces->panels.count + s] = x1;
    }
    return error->status;
}

double strip_period(const BoundaryStrips *strips, int surface) {
    return ((const double *)strips->starts.data)[strips->surfaces->panels.count + surface];
}

// Sets a point's coordinates in its strip. Returns the Jacobian: the area of fluid for each unit
// area of the strip.
static double place_in_strip(const BoundaryStrips *strips, const ClosestPoint *closest,
                             StripPoint *point) {
    const Surfaces *surfaces = strips->surfaces;
    const Segment *panel = &surfaces->panels.segment[closest->panel];
    const double depth = max(closest->distance, 1e-9 * strips->width),
                 stretch = stretch_of(strips, closest->panel);
    const double curvature = surfaces->shape[closest->panel].curvature;
    point->x1 = ((const double *)strips->starts.data)[closest->panel] + closest->along * stretch;
    point->x2 = -depth;
    const bool is_at_node = closest->along == 0 || closest->along == panel->length;
    const PanelShape *node = &surfaces->shape[closest->along > 0 ? panel->next : closest->panel];
    if (!is_at_node || !node->has_corner || node->turning_angle <= 0 || closest->distance <= 0)
        return (1 + curvature * depth) / stretch;
    point->x1 +=
        angle_between(segment_normal(panel), closest->offset) * REFERENCE_DEPTH * strips->width;
    return depth / (REFERENCE_DEPTH * strips->width);
}

typedef struct {
    const BoundaryStrips *strips;
    StripMap *map;
    Error *error;
} Mapping;

static void map_block(void *context, const NearBlock *block) {
    const Mapping *mapping = context;
    const BoundaryStrips *strips = mapping->strips;
    StripMap *map = mapping->map;
    ClosestPoint closest[NEAR_BLOCK];
    find_closest_points(block, strips->width, closest);
    map->near = buffer_reserve(mapping->error, &map->near_storage, map->near_count + block->count,
                               sizeof(StripPoint));
    for (int i = 0; map->near && i < block->count; i++) {
        if (closest[i].panel < 0) continue;
        StripPoint *point = &map->near[map->near_count++];
        const double across = max(closest[i].distance, 0) / strips->width,
                     rise = square(across) * (3 - 2 * across);
        const double norm = 1 / sqrt(square(rise) + square(1 - rise));
        point->index = block->first + i;
        point->surface = strips->surfaces->panels.segment[closest[i].panel].loop;
        point->weight =
            (1 - rise) * norm / sqrt(max(place_in_strip(strips, &closest[i], point), 0.1));
        map->bulk_weights[point->index] = rise * norm;
    }
}

Status strips_map(const BoundaryStrips *strips, const Batch *points, StripMap *map, Error *error) {
    map->near_count = 0;
    map->bulk_weights = buffer_reserve(error, &map->weight_storage, points->count, sizeof(double));
    if (!map->bulk_weights) return error->status;
    for (int64_t i = 0; i < points->count; i++)
        map->bulk_weights[i] = 1;
    visit_blocks_near_panels(&strips->surfaces->panels, points, strips->width, map_block,
                             &(Mapping){strips, map, error});
    return error->status;
}

void strip_map_release(StripMap *map) {
    buffer_release(&map->weight_storage);
    buffer_release(&map->near_storage);
}
