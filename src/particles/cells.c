#include "particles/cells.h"

#include "base/exact_sum.h"
#include "base/exchange.h"
#include "particles/hilbert.h"
#include "particles/splitters.h"

double cell_fluid_fraction(const Cell *cell, const Domain *domain) {
    int inside = 0;
    for (int quarter = 0; quarter < 4; quarter++)
        inside += domain_is_fluid(domain, cell->x1 + (quarter % 2 ? 0.25 : -0.25) * cell->width,
                                  cell->x2 + (quarter < 2 ? 0.25 : -0.25) * cell->height);
    return inside / 4.;
}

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

// Permutes in place by following each cycle, so that no second list is needed.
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

static Bounds bounds_of_centres(const Cells *cells) {
    Bounds bounds = NO_BOUNDS;
    for (const Cell *cell = cells->cell; cell < cells->cell + cells->count; cell++)
        bounds = bounds_add(bounds, cell->x1, cell->x2);
    return bounds;
}

// Returns the cells' Hilbert keys over `bounds`, followed by scratch space for as many. The caller
// frees them.
static SortKey *keys_of(const Cells *cells, Bounds bounds, Error *error) {
    enum { BLOCK = 256 };
    const double side = max(bounds_extent(bounds), 1e-200);
    SortKey *keys = check_sortable(cells->count, error) == OK
                        ? allocate(error, 2 * cells->count, sizeof *keys)
                        : NULL;
    for (int64_t first = 0; keys && first < cells->count; first += BLOCK) {
        const int64_t count = min(BLOCK, cells->count - first);
        double x1[BLOCK], x2[BLOCK];
        for (int64_t i = 0; i < count; i++)
            x1[i] = cells->cell[first + i].x1, x2[i] = cells->cell[first + i].x2;
        hilbert_keys((HilbertCurve){bounds.low1, bounds.high2, side / HILBERT_SIDE}, x1, x2, count,
                     keys + first);
        for (int64_t i = first; i < first + count; i++)
            keys[i] = sort_key(key_value(keys[i]), i);
    }
    return keys;
}

static bool cell_precedes(uint32_t a, uint32_t b, const void *context) {
    const Cells *cells = context;
    const Cell *first = &cells->cell[a], *second = &cells->cell[b];
    if (first->x1 != second->x1) return first->x1 < second->x1;
    return first->x2 != second->x2 ? first->x2 < second->x2 : cells->amount[a] < cells->amount[b];
}

static Status sort_within(const Cells *cells, Bounds bounds, Error *error) {
    SortKey *keys = keys_of(cells, bounds, error);
    if (!keys) return error->status;
    sort_keys(keys, keys + cells->count, cells->count, cell_precedes, cells);
    permute(cells->cell, cells->amount, keys, cells->count);
    free(keys);
    return OK;
}

Status cells_sort(Cells *cells, int64_t first, Error *error) {
    if (first == cells->count) return OK;
    const Cells last = {cells->count - first, cells->cell + first, .amount = cells->amount + first};
    return sort_within(&last, bounds_of_centres(&last), error);
}

typedef struct {
    Cell cell;
    double amount;
} PackedCell;

static Status send_to_owners(Comm *comm, Cells *cells, SortKey *keys) {
    Splitters splitters = {0};
    ExchangeBuffer out = {0}, in = {0};
    const int64_t count = keys ? cells->count : 0;
    if (keys) sort_keys(keys, keys + count, count, NULL, NULL);
    if (splitters_sample(comm, &splitters, keys, count) == OK) {
        splitters_align(comm, &splitters, 0);
        for (int64_t i = 0; i < count; i++) {
            PackedCell *packed = exchange_buffer_add(
                &out, splitters_owner(comm, &splitters, keys[i]), 1, sizeof *packed, &comm->error);
            if (!packed) break;
            *packed =
                (PackedCell){cells->cell[key_index(keys[i])], cells->amount[key_index(keys[i])]};
        }
        sparse_exchange(comm, &out, &in);
    }
    const Status status = comm->error.status;
    cells->count = 0;
    cells_extend(cells, in.bytes / (int64_t)sizeof(PackedCell), &comm->error);
    for (int64_t c = 0; in.data && c < cells->count; c++) {
        const PackedCell *packed = (const PackedCell *)in.data + c;
        cells->cell[c] = packed->cell, cells->amount[c] = packed->amount;
    }
    buffer_release(&splitters.storage);
    exchange_buffer_release(&out);
    exchange_buffer_release(&in);
    return status;
}

Status cells_distribute(Comm *comm, Cells *cells) {
    const Bounds bounds = bounds_allreduce(comm, bounds_of_centres(cells));
    cells->is_distributed = true;
    if (comm->size > 1) {
        SortKey *keys = keys_of(cells, bounds, &comm->error);
        const Status status = send_to_owners(comm, cells, keys);
        free(keys);
        TRY(status);
    }
    sort_within(cells, bounds, &comm->error);
    return comm_check_error(comm);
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

double cells_mass(Comm *comm, const Cells *cells) {
    double mass = 0;
    ExactSum sum = {0};
    for (int64_t c = 0; c < cells->count; c++)
        if (cells->is_distributed)
            exact_add(&sum, fabs(cells->amount[c]));
        else
            mass += fabs(cells->amount[c]);
    if (!cells->is_distributed) return mass;
    exact_allreduce(comm, &sum, 1);
    return exact_value(sum);
}

void cells_release(Cells *cells) {
    free(cells->cell);
    free(cells->amount);
    *cells = (Cells){0};
}
