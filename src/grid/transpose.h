// Fourier transforms along the wall, shared between a crew of the ranks. Before them each has its
// share of the rows; after them it has its share of the modes, for all the rows.
#pragma once

#include "base/subcomm.h"
#include "grid/fourier.h"

// Zeroed, it is ready for transpose_prepare().
typedef struct {
    Subcomm subcomm;
    SubcommCache subcomm_cache;
    Fourier along;
    Buffer by_rows, by_modes, counts;
} Transpose;

// Rows are padded with zeros to `length`. It makes room for `lines` rows times fields. Agree before
// any transform.
void transpose_prepare(Comm *comm, Transpose *transpose, Subcomm subcomm, int64_t length,
                       int64_t lines);

// This rank's share of the length/2 + 1 modes. Not collective.
Range transpose_modes(const Comm *comm, const Transpose *transpose);

// Rows of `width` nodes, with one or two `fields` at each node.
typedef struct {
    int64_t rows, width;
    int fields;
} RowLayout;

// Returns a (row, field, mode) array, which is valid until the next call.
const Complex *transpose_forward(Comm *comm, Transpose *transpose, RowLayout layout,
                                 const double *slab);

// The way back, unnormalised, from such an array.
void transpose_backward(Comm *comm, Transpose *transpose, RowLayout layout, Complex *modes,
                        double *slab);

void transpose_release(Transpose *transpose);
