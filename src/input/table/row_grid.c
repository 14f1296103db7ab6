#include "input/table/row_grid.h"

#include <string.h>

#include "base/numeric.h"
#include "input/text.h"

// The distinct coordinates along one axis, in ascending order.
typedef struct {
    double *coordinates;
    int64_t count;
} GridLines;

// Replaces each cluster of coordinates by its median. Neighbours are in one cluster if their gap is
// at most `tolerance` times the largest gap.
static void merge_nodes(GridLines *nodes, double tolerance) {
    double max_gap = 0;
    for (int64_t i = 1; i < nodes->count; i++)
        max_gap = max(max_gap, nodes->coordinates[i] - nodes->coordinates[i - 1]);
    int64_t kept = 0;
    for (int64_t first = 0, i = 1; i <= nodes->count; i++)
        if (i == nodes->count ||
            nodes->coordinates[i] - nodes->coordinates[i - 1] > tolerance * max_gap) {
            nodes->coordinates[kept++] = nodes->coordinates[(first + i) / 2];
            first = i;
        }
    nodes->count = kept;
}

static double fill_fraction(const Columns *columns, const GridLines nodes[2]) {
    return (double)columns->rows / ((double)nodes[0].count * (double)nodes[1].count);
}

// Coordinates that were computed point by point may differ by more than round-off, so they are
// merged with a looser tolerance if the rows do not fill the grid.
static Status find_nodes(const Columns *columns, GridLines nodes[2], Error *error) {
    for (int axis = 0; axis < 2; axis++) {
        nodes[axis] = (GridLines){allocate(error, columns->rows, sizeof(double)), columns->rows};
        if (!nodes[axis].coordinates) return error->status;
        memcpy(nodes[axis].coordinates, column_of(columns, (InputRole)axis),
               (size_t)columns->rows * sizeof(double));
        qsort(nodes[axis].coordinates, (size_t)columns->rows, sizeof(double), compare_reals);
        merge_nodes(&nodes[axis], 1e-7);
    }
    const bool is_sparse = fill_fraction(columns, nodes) < 1;
    for (int axis = 0; axis < 2 && is_sparse; axis++)
        merge_nodes(&nodes[axis], 0.01);
    return OK;
}

bool rows_fill_grid(const Columns *columns, Error *error) {
    GridLines nodes[2] = {0};
    const bool fills = find_nodes(columns, nodes, error) == OK && nodes[0].count > 3 &&
                       nodes[1].count > 3 && fill_fraction(columns, nodes) > 0.5;
    free(nodes[0].coordinates);
    free(nodes[1].coordinates);
    return fills;
}

static int64_t nearest_node(GridLines nodes, double x) {
    int64_t low = 0, high = nodes.count - 1;
    while (high - low > 1) {
        const int64_t middle = (low + high) / 2;
        *(nodes.coordinates[middle] <= x ? &low : &high) = middle;
    }
    return x - nodes.coordinates[low] <= nodes.coordinates[high] - x ? low : high;
}

// Restores uniform spacing if the coordinates were rounded to a few digits, since the rounding
// would add noise to derivatives.
static void copy_nodes(GridLines nodes, double *copy) {
    const double first = nodes.coordinates[0],
                 spacing = (nodes.coordinates[nodes.count - 1] - first) / (double)(nodes.count - 1);
    double max_deviation = 0;
    for (int64_t i = 0; i < nodes.count; i++)
        max_deviation =
            max(max_deviation, fabs(nodes.coordinates[i] - first - (double)i * spacing) / spacing);
    for (int64_t i = 0; i < nodes.count; i++)
        copy[i] = max_deviation > 1e-9 && max_deviation < 0.03 && i + 1 < nodes.count
                      ? first + (double)i * spacing
                      : nodes.coordinates[i];
}

static Status find_time(const Columns *columns, FileSelection selection, double *time,
                        Error *error) {
    const double *times = column_of(columns, INPUT_TIME);
    if (!times && isnan(selection.time)) return OK;
    if (!times)
        return fail(error, BAD_INPUT, "it has no column of times; drop %s_time",
                    selection_option_prefix(selection));
    *time = times[0];
    for (int64_t row = 0; row < columns->rows; row++)
        if (isnan(selection.time)
                ? times[row] > *time
                : fabs(times[row] - selection.time) < fabs(*time - selection.time))
            *time = times[row];
    return selection_check_time(selection, *time, error);
}

// A zero velocity on the wall is not missing, since it is the no-slip condition.
static bool is_missing_vector(const Columns *columns, int64_t row) {
    return columns->zero_is_missing && columns->content == CONTENT_VELOCITY &&
           column_of(columns, INPUT_U1)[row] == 0 && column_of(columns, INPUT_U2)[row] == 0 &&
           !(columns->has_wall && column_of(columns, INPUT_X2)[row] == 0);
}

// Sets rows[node] to 1 plus the index of the node's row. It stays 0 where a node has no row.
static Status place_rows(const Columns *columns, const GridLines nodes[2], double time, int *rows,
                         Error *error) {
    const double *x1 = column_of(columns, INPUT_X1), *x2 = column_of(columns, INPUT_X2),
                 *times = column_of(columns, INPUT_TIME);
    for (int row = 0; row < columns->rows; row++) {
        if ((times && times[row] != time) || is_missing_vector(columns, row)) continue;
        const int64_t node =
            nearest_node(nodes[1], x2[row]) * nodes[0].count + nearest_node(nodes[0], x1[row]);
        if (rows[node]) {
            fail(error, BAD_INPUT,
                 "the point (%g, %g) occurs again; keep one frame and one plane, and write "
                 "coordinates with enough digits",
                 x1[row], x2[row]);
            const int line = line_of_row(columns, row);
            return line > 0 ? text_prefix_error(error, "line %d", line) : error->status;
        }
        rows[node] = row + 1;
    }
    return OK;
}

static Status fill_grid(const double *column, const GridLines nodes[2], const int *rows,
                        GridField *grid, Error *error) {
    TRY(grid_allocate(grid, nodes[0].count, nodes[1].count, error));
    for (int axis = 0; axis < 2; axis++)
        copy_nodes(nodes[axis], grid->nodes[axis]);
    for (int64_t node = 0; node < grid_size(grid); node++)
        grid->values[node] = rows[node] ? column[rows[node] - 1] : NAN;
    return grid_sort_axes(grid, error);
}

static Status fill_grids(const Columns *columns, const GridLines nodes[2], double time,
                         GridField grids[2], Error *error) {
    if (fill_fraction(columns, nodes) < 0.3 || nodes[0].count < 2 || nodes[1].count < 2)
        return fail(error, BAD_INPUT,
                    "its points do not lie on a rectangular grid along x1 and x2; interpolate "
                    "them onto one, or for point vortices name the column circulation");
    const int count = content_components(columns->content);
    int *rows = allocate(error, nodes[0].count * nodes[1].count, sizeof *rows);
    if (!rows) return error->status;
    place_rows(columns, nodes, time, rows, error);
    for (int c = 0; c < count && error->status == OK; c++)
        fill_grid(column_of(columns, (InputRole)(columns->content + c)), nodes, rows, &grids[c],
                  error);
    for (InputRole mask_role = INPUT_MASK; mask_role <= INPUT_VALID && error->status == OK;
         mask_role++) {
        GridField mask = {0};
        if (columns_use(columns, mask_role) &&
            fill_grid(column_of(columns, mask_role), nodes, rows, &mask, error) == OK)
            grid_apply_mask(&mask, mask_role == INPUT_VALID, grids, count);
        grid_release(&mask);
    }
    free(rows);
    return error->status;
}

Status rows_to_grids(const Columns *columns, FileSelection selection, GridField grids[2],
                     Error *error) {
    GridLines nodes[2] = {0};
    double time = 0;
    if (find_time(columns, selection, &time, error) == OK &&
        find_nodes(columns, nodes, error) == OK)
        fill_grids(columns, nodes, time, grids, error);
    free(nodes[0].coordinates);
    free(nodes[1].coordinates);
    return error->status;
}
