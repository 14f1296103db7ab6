#include "base/matrix_inverse.h"

// The pivot rows are taken BLOCK at a time, and eliminated from CHUNK other rows at a time. A pass
// over one tile of those applies PASS pivot rows, whose factors stay in the vector registers.
enum { BLOCK = 128, CHUNK = 48, TILE_ROWS = 4, TILE_COLUMNS = 32, PASS = 4, CACHE_LINE = 64 };

// Returns `count` zeros that begin on a cache line. The caller frees `storage`.
static double *allocate_aligned(Error *error, int64_t count, void **storage) {
    char *bytes = *storage = allocate(error, count + CACHE_LINE / sizeof(double), sizeof(double));
    return bytes ? (double *)(bytes + -(uintptr_t)bytes % CACHE_LINE) : NULL;
}

Status matrix_create(Comm *comm, int64_t size, DenseMatrix *matrix) {
    // With an odd number of tiles in a row, successive rows fall into different cache sets.
    const int64_t stride = ((size + TILE_COLUMNS - 1) / TILE_COLUMNS | 1) * TILE_COLUMNS;
    *matrix = (DenseMatrix){size, stride, comm_local_range(comm, size),
                            .pivots = allocate(&comm->error, size, sizeof(int64_t)),
                            .product = allocate(&comm->error, size, sizeof(double))};
    matrix->rows = allocate_aligned(&comm->error, matrix->local.count * stride, &matrix->storage);
    return comm_check_error(comm);
}

void matrix_release(DenseMatrix *matrix) {
    free(matrix->storage);
    free(matrix->pivots);
    free(matrix->product);
    *matrix = (DenseMatrix){0};
}

typedef struct {
    DenseMatrix *matrix;
    double *block;   // a copy of the present pivot rows, which every rank has
    double *packed;  // some of those rows, in strips of TILE_COLUMNS
    double *factors; // the multiples of them that CHUNK other rows lose
    double *spare;   // a row that fills up the last tile
    bool *has_pivot; // for each column
} Elimination;

// Subtracts the product of TILE_ROWS × depth factors and a strip of depth × TILE_COLUMNS.
ALWAYS_INLINE void update_tile(double *const rows[TILE_ROWS], int64_t column, const double *factors,
                               const double *strip, int64_t depth) {
    _Alignas(CACHE_LINE) double tile[TILE_ROWS][TILE_COLUMNS];
    for (int r = 0; r < TILE_ROWS; r++) {
        prefetch(rows[r], column + TILE_COLUMNS, TILE_COLUMNS, INT64_MAX);
        memcpy(tile[r], rows[r] + column, sizeof tile[r]);
    }
    for (int64_t first = 0; first < depth; first += PASS)
#pragma omp simd
        for (int c = 0; c < TILE_COLUMNS; c++)
#pragma GCC unroll 4
            for (int r = 0; r < TILE_ROWS; r++) {
                double value = tile[r][c];
#pragma GCC unroll 4
                for (int k = 0; k < PASS; k++)
                    value -= factors[r * depth + first + k] * strip[(first + k) * TILE_COLUMNS + c];
                tile[r][c] = value;
            }
    for (int r = 0; r < TILE_ROWS; r++)
        memcpy(rows[r] + column, tile[r], sizeof tile[r]);
}

HOT_LOOP static void update_chunk(const Elimination *elimination, double *const rows[CHUNK],
                                  int64_t count, int64_t depth) {
    for (int64_t column = 0; column < elimination->matrix->stride; column += TILE_COLUMNS)
        for (int64_t r = 0; r < count; r += TILE_ROWS)
            update_tile(rows + r, column, elimination->factors + r * depth,
                        elimination->packed + column * depth, depth);
}

// The packed rows are padded with zeros to a whole number of passes.
static int64_t depth_of(int64_t count) {
    return (count + PASS - 1) / PASS * PASS;
}

static void pack(const Elimination *elimination, const double *pivot_rows, int64_t count) {
    static const double ZEROS[TILE_COLUMNS];
    const int64_t stride = elimination->matrix->stride, depth = depth_of(count);
    for (int64_t column = 0; column < stride; column += TILE_COLUMNS)
        for (int64_t k = 0; k < depth; k++)
            memcpy(elimination->packed + column * depth + k * TILE_COLUMNS,
                   k < count ? pivot_rows + k * stride + column : ZEROS, sizeof ZEROS);
}

// Eliminates the pivot columns of the `packed` rows from `count` rows that begin at `others`. Those
// columns then hold columns of the inverse.
static void eliminate(const Elimination *elimination, Range packed, double *others, int64_t count) {
    const int64_t *pivots = elimination->matrix->pivots + packed.first,
                  depth = depth_of(packed.count);
    for (int64_t first = 0; first < count; first += CHUNK) {
        double *rows[CHUNK];
        const int64_t length = min(CHUNK, count - first);
        for (int64_t r = 0; r < CHUNK; r++)
            rows[r] = r < length ? others + (first + r) * elimination->matrix->stride
                                 : elimination->spare;
        memset(elimination->factors, 0, (size_t)(CHUNK * depth) * sizeof(double));
        for (int64_t r = 0; r < length; r++)
            for (int64_t k = 0; k < packed.count; k++) {
                elimination->factors[r * depth + k] = rows[r][pivots[k]];
                rows[r][pivots[k]] = 0;
            }
        update_chunk(elimination, rows, length, depth);
    }
}

// Divides a row by its largest entry in a column that has no pivot yet. Returns false if all those
// entries are 0.
static bool choose_pivot(const Elimination *elimination, int64_t index, double *row) {
    const int64_t size = elimination->matrix->size;
    int64_t pivot = -1;
    double largest = 0;
    for (int64_t c = 0; c < size; c++)
        if (fabs(row[c]) > largest && !elimination->has_pivot[c]) largest = fabs(row[c]), pivot = c;
    if (pivot < 0) return false;
    elimination->matrix->pivots[index] = pivot;
    elimination->has_pivot[pivot] = true;
    const double scale = 1 / row[pivot];
    row[pivot] = 1;
    for (int64_t c = 0; c < size; c++)
        row[c] *= scale;
    return true;
}

// Does the elimination among the pivot rows themselves, by recursive halving. Returns false if they
// are linearly dependent.
static bool reduce_block(const Elimination *elimination, Range block, double *rows) {
    if (block.count == 1) return choose_pivot(elimination, block.first, rows);
    const Range upper = {block.first, block.count / 2},
                lower = {block.first + upper.count, block.count - upper.count};
    double *lower_rows = rows + upper.count * elimination->matrix->stride;
    if (!reduce_block(elimination, upper, rows)) return false;
    pack(elimination, rows, upper.count);
    eliminate(elimination, upper, lower_rows, lower.count);
    if (!reduce_block(elimination, lower, lower_rows)) return false;
    pack(elimination, lower_rows, lower.count);
    eliminate(elimination, lower, rows, upper.count);
    return true;
}

// Every rank reduces its own copy of the pivot rows, and so finds the same pivots.
static bool eliminate_block(Comm *comm, const Elimination *elimination, Range block) {
    const DenseMatrix *matrix = elimination->matrix;
    const Range local = matrix->local, own = range_intersect(block, local);
    const size_t row_bytes = (size_t)matrix->stride * sizeof(double);
    memset(elimination->block, 0, (size_t)block.count * row_bytes);
    for (int64_t i = own.first; i < own.first + own.count; i++)
        memcpy(elimination->block + (i - block.first) * matrix->stride, matrix_row(matrix, i),
               row_bytes);
    comm_allreduce(comm, elimination->block, block.count * matrix->stride, MPI_UINT64_T, MPI_BOR);
    if (!reduce_block(elimination, block, elimination->block)) return false;
    for (int64_t i = own.first; i < own.first + own.count; i++)
        memcpy(matrix_row(matrix, i), elimination->block + (i - block.first) * matrix->stride,
               row_bytes);

    pack(elimination, elimination->block, block.count);
    const int64_t before = range_intersect((Range){0, block.first}, local).count,
                  through = before + own.count;
    eliminate(elimination, block, matrix->rows, before);
    eliminate(elimination, block, matrix->rows + through * matrix->stride, local.count - through);
    return true;
}

Status matrix_invert(Comm *comm, DenseMatrix *matrix, bool *is_singular) {
    const int64_t block_length = BLOCK * matrix->stride;
    void *storage;
    double *work = allocate_aligned(
        &comm->error, 2 * block_length + matrix->stride + (int64_t)CHUNK * BLOCK, &storage);
    bool *has_pivot = allocate(&comm->error, matrix->size, sizeof *has_pivot);
    *is_singular = false;
    if (comm_check_error(comm) == OK && work && has_pivot) {
        const Elimination elimination = {matrix,
                                         .block = work,
                                         .packed = work + block_length,
                                         .spare = work + 2 * block_length,
                                         .factors = work + 2 * block_length + matrix->stride,
                                         .has_pivot = has_pivot};
        for (int64_t first = 0;
             first < matrix->size && !*is_singular && comm_check_interrupt(comm) == OK;
             first += BLOCK)
            *is_singular = !eliminate_block(comm, &elimination,
                                            (Range){first, min(BLOCK, matrix->size - first)});
    }
    free(storage);
    free(has_pivot);
    return comm->error.status;
}

// The order of the sum is fixed, so that it does not depend on the row's address.
HOT_LOOP static double dot_product(const double *a, const double *b, int64_t count) {
    enum { LANES = 16 };
    double sums[LANES] = {0}, sum = 0;
    int64_t i = 0;
    for (; i + LANES <= count; i += LANES)
        for (int l = 0; l < LANES; l++)
            sums[l] += a[i + l] * b[i + l];
    for (; i < count; i++)
        sum += a[i] * b[i];
    for (int l = 0; l < LANES; l++)
        sum += sums[l];
    return sum;
}

// If row i had its pivot in column p, then it gives unknown p, and column p multiplies value i.
void matrix_solve(Comm *comm, const DenseMatrix *inverted, double *values) {
    const int64_t size = inverted->size, *pivots = inverted->pivots;
    const Range local = inverted->local;
    double *product = inverted->product;
    for (int64_t i = 0; i < size; i++)
        product[pivots[i]] = values[i];
    for (int64_t i = local.first; i < local.first + local.count; i++)
        values[i] = dot_product(matrix_row(inverted, i), product, size);
    comm_allgather_blocks(comm, values, size);
    for (int64_t i = 0; i < size; i++)
        product[pivots[i]] = values[i];
    memcpy(values, product, (size_t)size * sizeof *values);
}
