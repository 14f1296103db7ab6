#include "particles/cells.h"

#include "particles/hilbert.h"

Status cells_extend(Cells *cells, int64_t count, Error *error) {
    const int64_t total = cells->count + count;
    if (!reallocate(error, &cells->cell, total, sizeof *cells->cell) ||
        !reallocate(error, &cells->amount, total, sizeof *cells->amount))
        return error->status;
    while (cells->count < total)
        cells->amount[cells->count++] = 0;
    return OK;
}

Status cells_tile(Cells *cells, Bounds bounds, int64_t columns, int64_t rows, Error *error) {
    const int64_t first = cells->count;
    TRY(cells_extend(cells, columns * rows, error));
    const double width = bounds_width(bounds) / (double)columns;
    const double height = bounds_height(bounds) / (double)rows;
    for (int64_t j = 0; j < rows; j++)
        for (int64_t i = 0; i < columns; i++)
            cells->cell[first + j * columns + i] = (Cell){
                bounds.low1 + ((double)i + 0.5) * width, bounds.high2 - ((double)j + 0.5) * height,
                (float)width, (float)height, width * height};
    return cells_sort(cells, first, error);
}

// Follows each cycle of the permutation, so that no second list is needed.
static void permute(Cell *cell, double *amount, SortKey *order, int64_t count) {
    for (int64_t start = 0; start < count; start++) {
        const Cell held = cell[start];
        const double held_amount = amount[start];
        for (int64_t to = start, from; (from = key_index(order[to])) != to; to = from) {
            cell[to] = from == start ? held : cell[from];
            amount[to] = from == start ? held_amount : amount[from];
            order[to] = (SortKey)to;
        }
    }
}

Status cells_sort(Cells *cells, int64_t first, Error *error) {
    const int64_t count = cells->count - first;
    TRY(check_sortable(count, error));
    union {
        double *coordinates;
        SortKey *spare_keys; // once the keys are made
    } scratch = {allocate(error, 2 * count, sizeof(double))};
    double *x1 = scratch.coordinates;
    SortKey *order = allocate(error, count, sizeof *order);
    if (x1 && order && count > 0) {
        double *x2 = x1 + count;
        for (int64_t i = 0; i < count; i++) {
            x1[i] = cells->cell[first + i].x1;
            x2[i] = cells->cell[first + i].x2;
        }
        const Bounds bounds = bounds_of(x1, x2, count);
        const double side = max(max(bounds_width(bounds), bounds_height(bounds)), 1e-200);
        hilbert_keys((HilbertCurve){bounds.low1, bounds.high2, side / HILBERT_SIDE}, x1, x2, count,
                     order);
        sort_keys(order, scratch.spare_keys, count, NULL, NULL);
        permute(cells->cell + first, cells->amount + first, order, count);
    }
    free(x1);
    free(order);
    return error->status;
}

Status cells_append(Cells *cells, const Cells *others, Error *error) {
    const int64_t first = cells->count;
    TRY(cells_extend(cells, others->count, error));
    for (int64_t c = 0; c < others->count; c++) {
        cells->cell[first + c] = others->cell[c];
        cells->amount[first + c] = others->amount[c];
    }
    return OK;
}

double cells_mass(const Cells *cells) {
    double mass = 0;
    for (int64_t c = 0; c < cells->count; c++)
        mass += fabs(cells->amount[c]);
    return mass;
}

void cells_release(Cells *cells) {
    free(cells->cell);
    free(cells->amount);
    *cells = (Cells){0};
}
