#include "grid/transpose.h"

#include <string.h>

static int64_t mode_count(const Transpose *transpose) {
    return transpose->along.length / 2 + 1;
}

Range transpose_modes(const Team *team, const Transpose *transpose) {
    return subset_share(transpose->subset, mode_count(transpose), team->rank);
}

Status transpose_prepare(Team *team, Transpose *transpose, RankSubset subset, int64_t length) {
    transpose->subset = subset;
    fourier_prepare(&transpose->along, length, true, &team->error);
    buffer_reserve(&team->error, &transpose->counts, 2 * (int64_t)team->size, sizeof(int64_t));
    return team_agree(team);
}

// A line is one field of one row. `by_rows` holds a (line, mode) block for each rank in turn.
typedef struct {
    int64_t lines;
    int64_t *of_my_rows, *of_my_modes; // how many values are exchanged with each rank
    Complex *by_rows;
} Blocks;

static Blocks find_blocks(Team *team, Transpose *transpose, RowLayout layout) {
    const int64_t modes = mode_count(transpose);
    Blocks blocks = {subset_share(transpose->subset, layout.rows, team->rank).count * layout.fields,
                     transpose->counts.data, (int64_t *)transpose->counts.data + team->size, NULL};
    for (int rank = 0; rank < team->size; rank++) {
        blocks.of_my_rows[rank] = blocks.lines * subset_share(transpose->subset, modes, rank).count;
        blocks.of_my_modes[rank] = subset_share(transpose->subset, layout.rows, rank).count *
                                   layout.fields * transpose_modes(team, transpose).count;
    }
    blocks.by_rows =
        buffer_reserve(&team->error, &transpose->by_rows, blocks.lines * modes, sizeof(Complex));
    team_count_work(team, 25.0 * (double)(blocks.lines * transpose->along.length));
    return blocks;
}

static void copy_line(const Team *team, const Transpose *transpose, Blocks blocks, int64_t line,
                      bool packing) {
    for (int rank = 0; rank < team->size; rank++) {
        const Range modes = subset_share(transpose->subset, mode_count(transpose), rank);
        Complex *packed = blocks.by_rows + modes.first * blocks.lines + line * modes.count;
        Complex *plain = transpose->along.modes + modes.first;
        memcpy(packing ? packed : plain, packing ? plain : packed,
               (size_t)modes.count * sizeof(Complex));
    }
}

static int64_t line_start(RowLayout layout, int64_t line) {
    return line / layout.fields * layout.width * layout.fields + line % layout.fields;
}

Status transpose_forward(Team *team, Transpose *transpose, RowLayout layout, const double *slab,
                         const Complex **modes) {
    const Blocks blocks = find_blocks(team, transpose, layout);
    Complex *by_modes = buffer_reserve(
        &team->error, &transpose->by_modes,
        layout.rows * layout.fields * transpose_modes(team, transpose).count, sizeof(Complex));
    TRY(team_agree(team));
    double *real = transpose->along.real;
    memset(real, 0, (size_t)transpose->along.length * sizeof *real);
    for (int64_t line = 0; line < blocks.lines; line++) {
        const double *values = slab + line_start(layout, line);
        for (int64_t i = 0; i < layout.width; i++)
            real[i] = values[i * layout.fields];
        fourier_forward(&transpose->along);
        copy_line(team, transpose, blocks, line, true);
    }
    *modes = by_modes;
    return team_exchange(team, blocks.by_rows, blocks.of_my_rows, by_modes, blocks.of_my_modes,
                         sizeof(Complex));
}

Status transpose_backward(Team *team, Transpose *transpose, RowLayout layout, const Complex *modes,
                          double *slab) {
    const Blocks blocks = find_blocks(team, transpose, layout);
    TRY(team_exchange(team, modes, blocks.of_my_modes, blocks.by_rows, blocks.of_my_rows,
                      sizeof(Complex)));
    for (int64_t line = 0; line < blocks.lines; line++) {
        copy_line(team, transpose, blocks, line, false);
        fourier_backward(&transpose->along);
        double *values = slab + line_start(layout, line);
        for (int64_t i = 0; i < layout.width; i++)
            values[i * layout.fields] = transpose->along.real[i];
    }
    return OK;
}

void transpose_release(Transpose *transpose) {
    fourier_release(&transpose->along);
    buffer_release(&transpose->by_rows);
    buffer_release(&transpose->by_modes);
    buffer_release(&transpose->counts);
}
