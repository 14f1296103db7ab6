// Fourier transforms along the wall, shared between a subset of the ranks. Before them each has its
// share of the rows; after them it has its share of the modes, for all the rows.
#pragma once

#include "base/team.h"
#include "grid/fourier.h"

// Zeroed, it is ready for transpose_prepare().
typedef struct {
    RankSubset subset;
    Fourier along;
    Buffer by_rows, by_modes, counts;
} Transpose;

// Rows are padded with zeros to `length`.
Status transpose_prepare(Team *team, Transpose *transpose, RankSubset subset, int64_t length);

// This rank's share of the length/2 + 1 modes. Not collective.
Range transpose_modes(const Team *team, const Transpose *transpose);

// Rows of `width` nodes, with `fields` values at each node.
typedef struct {
    int64_t rows, width;
    int fields;
} RowLayout;

// Leaves `*modes` pointing to a (row, field, mode) array, which is valid until the next call.
Status transpose_forward(Team *team, Transpose *transpose, RowLayout layout, const double *slab,
                         const Complex **modes);

// The way back, unnormalised, from such an array.
Status transpose_backward(Team *team, Transpose *transpose, RowLayout layout, const Complex *modes,
                          double *slab);

void transpose_release(Transpose *transpose);
