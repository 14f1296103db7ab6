// The uniform grid of blocks that covers an input field's window. Each block is the root of a
// quadtree: feature detection samples it and tags it for refinement, and the base mesh refines it.
#pragma once

#include "flow/vorticity_field.h"

// A block has SIDE sample intervals along each axis. Refinement is tagged on pairs of intervals.
enum { SIDE = 32, PAIRS = SIDE / 2, BLOCKS_EACH_WAY = 32, BLOCKS = 1024 };

// The division of the window into blocks. An axis along which the field is constant has one block.
typedef struct {
    const VorticityField *field;
    bool varies[2];
    int counts[2];
} BlockGrid;

static inline BlockGrid blocks_of(const VorticityField *field) {
    BlockGrid blocks = {
        field, {vorticity_varies_along(field, 0), vorticity_varies_along(field, 1)}, {1, 1}};
    for (int axis = 0; axis < 2; axis++)
        if (blocks.varies[axis])
            blocks.counts[axis] = blocks.varies[!axis] ? BLOCKS_EACH_WAY : BLOCKS;
    return blocks;
}

static inline double lerp(double low, double high, double part) {
    return low * (1 - part) + high * part;
}

static inline Bounds block_bounds(const BlockGrid *blocks, int64_t block) {
    const Bounds w = blocks->field->window;
    const int64_t column = block % blocks->counts[0], row = block / blocks->counts[0];
    return (Bounds){lerp(w.low1, w.high1, (double)column / blocks->counts[0]),
                    lerp(w.low1, w.high1, (double)(column + 1) / blocks->counts[0]),
                    lerp(w.low2, w.high2, (double)row / blocks->counts[1]),
                    lerp(w.low2, w.high2, (double)(row + 1) / blocks->counts[1])};
}

// A node of a block's quadtree: a square of `side` intervals, from the sample at (column, row).
typedef struct {
    int column, row, side, level;
} Quadrant;
