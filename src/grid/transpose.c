#include "grid/transpose.h"

#include <string.h>

#include "base/cost_model.h"

static int64_t mode_count(const Transpose *transpose) {
    return transpose->row_fft.length / 2 + 1;
}

Range transpose_modes(const Comm *comm, const Transpose *transpose) {
    return subcomm_local_range(transpose->subcomm, mode_count(transpose), comm->rank);
}

void transpose_prepare(Comm *comm, Transpose *transpose, Subcomm subcomm, int64_t length,
                       int64_t lines) {
    Error *error = &comm->error;
    transpose->subcomm = subcomm;
    subcomm_create(comm, &transpose->subcomm_cache, subcomm);
    if (subcomm_member(subcomm, comm->rank) < 0) return;
    fourier_prepare(&transpose->row_fft, length, true, error);
    buffer_reserve(error, &transpose->counts, 4 * (int64_t)subcomm.members, sizeof(int));
    buffer_reserve(error, &transpose->by_modes, lines * transpose_modes(comm, transpose).count,
                   sizeof(Complex));
    if (subcomm.members > 1)
        buffer_reserve(error, &transpose->by_rows,
                       (lines / subcomm.members + 2) * mode_count(transpose), sizeof(Complex));
}

// The two sides of the all-to-all. A line is one field of one row, and `by_rows` holds a
// (line, mode) block for each member in turn.
typedef struct {
    int64_t lines;
    AlltoallvBuffer by_rows, by_modes;
} TransposeBlocks;

static TransposeBlocks find_blocks(Comm *comm, const Transpose *transpose, RowLayout layout,
                                   Complex *by_modes) {
    const int64_t members = transpose->subcomm.members,
                  local_modes = transpose_modes(comm, transpose).count,
                  lines = subcomm_local_range(transpose->subcomm, layout.rows, comm->rank).count *
                          layout.fields;
    int *counts = transpose->counts.data, *firsts = counts + 2 * members;
    for (int64_t m = 0; m < members; m++) {
        const Range modes = block_range(mode_count(transpose), m, members),
                    rows = block_range(layout.rows, m, members);
        counts[m] = (int)(2 * lines * modes.count), firsts[m] = (int)(2 * lines * modes.first);
        counts[members + m] = (int)(2 * local_modes * layout.fields * rows.count);
        firsts[members + m] = (int)(2 * local_modes * layout.fields * rows.first);
    }
    comm_log_work(comm, WORK_ROW_FFT_PER_NODE * (double)(lines * transpose->row_fft.length));
    return (TransposeBlocks){
        lines,
        {members > 1 ? transpose->by_rows.data : (double *)by_modes, counts, firsts},
        {(double *)by_modes, counts + members, firsts + members}};
}

static void copy_line(const Transpose *transpose, TransposeBlocks blocks, int64_t line,
                      bool packing) {
    double *unpacked = (double *)transpose->row_fft.modes;
    for (int member = 0; member < transpose->subcomm.members; member++) {
        const int64_t count = blocks.by_rows.counts[member] / blocks.lines;
        double *packed = blocks.by_rows.values + blocks.by_rows.firsts[member] + line * count;
        memcpy(packing ? packed : unpacked, packing ? unpacked : packed,
               (size_t)count * sizeof *unpacked);
        unpacked += count;
    }
}

static int64_t line_start(RowLayout layout, int64_t line) {
    return line / layout.fields * layout.width * layout.fields + line % layout.fields;
}

const Complex *transpose_forward(Comm *comm, Transpose *transpose, RowLayout layout,
                                 const double *slab) {
    if (subcomm_member(transpose->subcomm, comm->rank) < 0) return NULL;
    const TransposeBlocks blocks = find_blocks(comm, transpose, layout, transpose->by_modes.data);
    double *real = transpose->row_fft.real;
    memset(real, 0, (size_t)transpose->row_fft.length * sizeof *real);
    for (int64_t line = 0; line < blocks.lines; line++) {
        const double *values = slab + line_start(layout, line);
        for (int64_t i = 0; i < layout.width; i++)
            real[i] = values[i * layout.fields];
        fourier_forward(&transpose->row_fft);
        copy_line(transpose, blocks, line, true);
    }
    if (transpose->subcomm.members > 1)
        subcomm_alltoallv(comm, &transpose->subcomm_cache, transpose->subcomm, blocks.by_rows,
                          blocks.by_modes);
    return transpose->by_modes.data;
}

void transpose_backward(Comm *comm, Transpose *transpose, RowLayout layout, Complex *modes,
                        double *slab) {
    if (subcomm_member(transpose->subcomm, comm->rank) < 0) return;
    const TransposeBlocks blocks = find_blocks(comm, transpose, layout, modes);
    if (transpose->subcomm.members > 1)
        subcomm_alltoallv(comm, &transpose->subcomm_cache, transpose->subcomm, blocks.by_modes,
                          blocks.by_rows);
    for (int64_t line = 0; line < blocks.lines; line++) {
        copy_line(transpose, blocks, line, false);
        fourier_backward(&transpose->row_fft);
        double *values = slab + line_start(layout, line);
        for (int64_t i = 0; i < layout.width; i++)
            values[i * layout.fields] = transpose->row_fft.real[i];
    }
}

void transpose_release(Transpose *transpose) {
    subcomm_cache_release(&transpose->subcomm_cache);
    fourier_release(&transpose->row_fft);
    buffer_release(&transpose->by_rows);
    buffer_release(&transpose->by_modes);
    buffer_release(&transpose->counts);
}
