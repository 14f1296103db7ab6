#include "setup/base_mesh.h"

#include "setup/block_grid.h"

// The state of the refinement of one block.
typedef struct {
    const BlockGrid *blocks;
    const uint8_t *levels;           // NULL if no features were searched for
    const RefinementRegion *regions; // those that overlap the block
    int64_t region_count;
    Buffer *base_cells;
    int64_t count;
    Error *error;
} MeshBuilder;

// Returns the axis along which a cell most exceeds the size that the regions allow, or -1 if it is
// small enough.
static int axis_to_bisect(const MeshBuilder *builder, Bounds cell) {
    const double sizes[2] = {bounds_width(cell), bounds_height(cell)};
    double excess[2] = {0};
    for (const RefinementRegion *region = builder->regions;
         region < builder->regions + builder->region_count; region++)
        for (int axis = 0; axis < 2 && !bounds_empty(bounds_intersect(cell, region->bounds));
             axis++)
            if (builder->blocks->varies[axis])
                excess[axis] = max(excess[axis], sizes[axis] / region->sizes[axis]);
    return max(excess[0], excess[1]) > 1 ? excess[1] > excess[0] : -1;
}

static void refine_in_regions(MeshBuilder *builder, Bounds cell) {
    const int axis = axis_to_bisect(builder, cell);
    for (int half = 0; axis >= 0 && half < 2; half++)
        refine_in_regions(builder, bounds_half(cell, axis, half));
    Bounds *base_cells = axis < 0 ? buffer_reserve(builder->error, builder->base_cells,
                                                   builder->count + 1, sizeof cell)
                                  : NULL;
    if (base_cells) base_cells[builder->count++] = cell;
}

static void refine_quadrant(MeshBuilder *builder, Bounds cell, Quadrant q) {
    const bool *varies = builder->blocks->varies;
    const int half = q.side / 2;
    int level = 0;
    for (int j = q.row / 2; builder->levels && j < q.row / 2 + half; j++)
        for (int i = q.column / 2; i < q.column / 2 + half; i++)
            level = (int)max(level, builder->levels[j * PAIRS + i]);
    if (level <= q.level) {
        refine_in_regions(builder, cell);
        return;
    }
    for (int j = 0; j <= varies[1]; j++)
        for (int i = 0; i <= varies[0]; i++) {
            const Bounds row = varies[1] ? bounds_half(cell, 1, j) : cell;
            refine_quadrant(builder, varies[0] ? bounds_half(row, 0, i) : row,
                            (Quadrant){q.column + i * half, q.row + j * half, half, q.level + 1});
        }
}

Status base_mesh_build(DetectedFeatures *features, VorticityField *field, Error *error) {
    const BlockGrid blocks = blocks_of(field);
    const RefinementRegion *regions = features->regions.data;
    RefinementRegion *near = allocate(error, features->region_count, sizeof *near);
    MeshBuilder builder = {
        .blocks = &blocks, .regions = near, .base_cells = &features->base_cells, .error = error};
    for (int64_t b = 0; near && b < (int64_t)blocks.counts[0] * blocks.counts[1]; b++) {
        const Bounds block = block_bounds(&blocks, b);
        builder.levels = features->levels ? features->levels + b * PAIRS * PAIRS : NULL;
        builder.region_count = 0;
        for (int64_t s = 0; s < features->region_count; s++)
            if (!bounds_empty(bounds_intersect(block, regions[s].bounds)))
                near[builder.region_count++] = regions[s];
        refine_quadrant(&builder, block, (Quadrant){0, 0, SIDE, 0});
    }
    free(near);
    field->base_cells = features->base_cells.data;
    field->base_cell_count = builder.count;
    return error->status;
}
