#include "setup/tiles.h"

#include "setup/blocks.h"

// The state of the refinement of one block.
typedef struct {
    const BlockGrid *blocks;
    const uint8_t *depths;
    const RefinementRegion *regions; // those that overlap the block
    int64_t region_count;
    Buffer *tiles;
    int64_t count;
    Error *error;
} Tiling;

// Returns the axis along which a cell most exceeds the size that the regions allow, or -1 if it is
// small enough.
static int axis_for_spots(const Tiling *tiling, Bounds tile) {
    const double sizes[2] = {bounds_width(tile), bounds_height(tile)};
    double excess[2] = {0};
    for (const RefinementRegion *region = tiling->regions;
         region < tiling->regions + tiling->region_count; region++)
        for (int axis = 0; axis < 2 && !bounds_empty(bounds_intersect(tile, region->bounds));
             axis++)
            if (tiling->blocks->varies[axis])
                excess[axis] = max(excess[axis], sizes[axis] / region->sizes[axis]);
    return max(excess[0], excess[1]) > 1 ? excess[1] > excess[0] : -1;
}

static void tile_around_spots(Tiling *tiling, Bounds tile) {
    const int axis = axis_for_spots(tiling, tile);
    for (int half = 0; axis >= 0 && half < 2; half++)
        tile_around_spots(tiling, bounds_half(tile, axis, half));
    Bounds *tiles =
        axis < 0 ? buffer_reserve(tiling->error, tiling->tiles, tiling->count + 1, sizeof tile)
                 : NULL;
    if (tiles) tiles[tiling->count++] = tile;
}

static void tile_square(Tiling *tiling, Bounds tile, Square q) {
    const bool *varies = tiling->blocks->varies;
    const int half = q.side / 2;
    int depth = 0;
    for (int j = q.row / 2; j < q.row / 2 + half; j++)
        for (int i = q.column / 2; i < q.column / 2 + half; i++)
            depth = (int)max(depth, tiling->depths[j * PAIRS + i]);
    if (depth <= q.depth) {
        tile_around_spots(tiling, tile);
        return;
    }
    for (int j = 0; j <= varies[1]; j++)
        for (int i = 0; i <= varies[0]; i++) {
            const Bounds row = varies[1] ? bounds_half(tile, 1, j) : tile;
            tile_square(tiling, varies[0] ? bounds_half(row, 0, i) : row,
                        (Square){q.column + i * half, q.row + j * half, half, q.depth + 1});
        }
}

Status tiles_lay(Features *features, VorticityField *field, Error *error) {
    const BlockGrid blocks = blocks_of(field);
    const RefinementRegion *regions = features->regions.data;
    RefinementRegion *near = allocate(error, features->region_count, sizeof *near);
    Tiling tiling = {.blocks = &blocks, .regions = near, .tiles = &features->tiles, .error = error};
    for (int64_t b = 0; near && b < (int64_t)blocks.counts[0] * blocks.counts[1]; b++) {
        const Bounds block = block_bounds(&blocks, b);
        tiling.depths = features->depths + b * PAIRS * PAIRS;
        tiling.region_count = 0;
        for (int64_t s = 0; s < features->region_count; s++)
            if (!bounds_empty(bounds_intersect(block, regions[s].bounds)))
                near[tiling.region_count++] = regions[s];
        tile_square(&tiling, block, (Square){0, 0, SIDE, 0});
    }
    free(near);
    field->tiles = features->tiles.data;
    field->tile_count = tiling.count;
    return error->status;
}
