// The first half of a parallel 2D FFT with a slab decomposition: real FFTs along x1 and an
// all-to-all transpose, on a subcommunicator. Before the forward transform each member holds a
// block of rows; after it, a block of modes for all rows. Functions are collective unless they say
// otherwise.
#pragma once

#include "base/subcomm.h"
#include "grid/fourier.h"

// It owns the row FFT and the all-to-all buffers. Zero-initialise it before transpose_prepare().
typedef struct {
    Subcomm subcomm;
    SubcommCache subcomm_cache;
    Fourier row_fft;
    Buffer by_rows, by_modes, counts;
} Transpose;

// Prepares for rows that are zero-padded to `length`, and for up to `lines` rows times fields. Call
// comm_check_error() before the first transform.
void transpose_prepare(Comm *comm, Transpose *transpose, Subcomm subcomm, int64_t length,
                       int64_t lines);

// Returns this rank's block of the length/2 + 1 modes. Not collective.
Range transpose_modes(const Comm *comm, const Transpose *transpose);

// The layout of a grid: `rows` rows of `width` nodes, with one or two `fields` at each node.
typedef struct {
    int64_t rows, width;
    int fields;
} RowLayout;

// Transforms this rank's `slab`. Returns an array indexed by (row, field, mode), which is valid
// until the next call, or NULL on a rank outside the subcommunicator.
const Complex *transpose_forward(Comm *comm, Transpose *transpose, RowLayout layout,
                                 const double *slab);

// Applies the unnormalised inverse transform to such an array, and stores the result in `slab`.
void transpose_backward(Comm *comm, Transpose *transpose, RowLayout layout, Complex *modes,
                        double *slab);

void transpose_release(Transpose *transpose);
