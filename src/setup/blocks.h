// The blocks in which a field's window is searched for features, and then tiled.
#pragma once

#include "flow/vorticity_field.h"

// A block has SIDE sample spacings along each axis, in SIDE / 2 pairs.
enum { SIDE = 32, PAIRS = SIDE / 2, BLOCKS_EACH_WAY = 32, BLOCKS = 1024 };

// How the window is cut into blocks. An axis along which the field is constant is not cut.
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

static inline double between(double low, double high, double part) {
    return low * (1 - part) + high * part;
}

static inline Bounds block_bounds(const BlockGrid *blocks, int64_t block) {
    const Bounds w = blocks->field->window;
    const int64_t column = block % blocks->counts[0], row = block / blocks->counts[0];
    return (Bounds){between(w.low1, w.high1, (double)column / blocks->counts[0]),
                    between(w.low1, w.high1, (double)(column + 1) / blocks->counts[0]),
                    between(w.low2, w.high2, (double)row / blocks->counts[1]),
                    between(w.low2, w.high2, (double)(row + 1) / blocks->counts[1])};
}

// A square of `side` spacings in a block, from the sample at (column, row).
typedef struct {
    int column, row, side, depth;
} Square;
