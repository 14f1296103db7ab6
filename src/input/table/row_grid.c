#include "input/table/row_grid.h"

#include <string.h>

#include "base/numeric.h"

// The distinct coordinates along one axis, rising.
typedef struct {
    double *at;
    int64_t count;
} GridLines;

// Those that are within `share` of the widest gap from each other count as one.
static void merge_nodes(GridLines *nodes, double share) {
    double widest = 0;
    for (int64_t i = 1; i < nodes->count; i++)
        widest = max(widest, nodes->at[i] - nodes->at[i - 1]);
    int64_t kept = 0;
    for (int64_t first = 0, i = 1; i <= nodes->count; i++)
        if (i == nodes->count || nodes->at[i] - nodes->at[i - 1] > share * widest) {
            nodes->at[kept++] = nodes->at[(first + i) / 2];
            first = i;
        }
    nodes->count = kept;
}

static double share_filled(const Columns *columns, const GridLines nodes[2]) {
    return (double)columns->rows / ((double)nodes[0].count * (double)nodes[1].count);
}

// Coordinates that were computed point by point may differ by more than their rounding.
static Status find_nodes(const Columns *columns, GridLines nodes[2], Error *error) {
    for (int axis = 0; axis < 2; axis++) {
        nodes[axis] = (GridLines){allocate(error, columns->rows, sizeof(double)), columns->rows};
        if (!nodes[axis].at) return error->status;
        memcpy(nodes[axis].at, column_of(columns, (Meaning)axis),
               (size_t)columns->rows * sizeof(double));
        qsort(nodes[axis].at, (size_t)columns->rows, sizeof(double), compare_reals);
        merge_nodes(&nodes[axis], 1e-7);
    }
    const bool is_sparse = share_filled(columns, nodes) < 1;
    for (int axis = 0; axis < 2 && is_sparse; axis++)
        merge_nodes(&nodes[axis], 0.01);
    return OK;
}

bool rows_fill_grid(const Columns *columns, Error *error) {
    GridLines nodes[2] = {0};
    const bool fills = find_nodes(columns, nodes, error) == OK && nodes[0].count > 3 &&
                       nodes[1].count > 3 && share_filled(columns, nodes) > 0.5;
    free(nodes[0].at);
    free(nodes[1].at);
    return fills;
}

static int64_t nearest_node(GridLines nodes, double x) {
    int64_t low = 0, high = nodes.count - 1;
    while (high - low > 1) {
        const int64_t middle = (low + high) / 2;
        *(nodes.at[middle] <= x ? &low : &high) = middle;
    }
    return x - nodes.at[low] <= nodes.at[high] - x ? low : high;
}

// Even spacing that was rounded to a few digits would make a derivative rough.
static void copy_nodes(GridLines nodes, double *copy) {
    const double first = nodes.at[0],
                 spacing = (nodes.at[nodes.count - 1] - first) / (double)(nodes.count - 1);
    double worst = 0;
    for (int64_t i = 0; i < nodes.count; i++)
        worst = max(worst, fabs(nodes.at[i] - first - (double)i * spacing) / spacing);
    for (int64_t i = 0; i < nodes.count; i++)
        copy[i] = worst > 1e-9 && worst < 0.03 && i + 1 < nodes.count ? first + (double)i * spacing
                                                                      : nodes.at[i];
}

static Status find_time(const Columns *columns, FileSelection choice, double *time, Error *error) {
    const double *times = column_of(columns, MEANS_TIME);
    if (!times && isnan(choice.time)) return OK;
    if (!times)
        return fail(error, BAD_INPUT, "it has no column of times; drop %s_time",
                    choice_prefix(choice));
    *time = times[0];
    for (int64_t row = 0; row < columns->rows; row++)
        if (isnan(choice.time) ? times[row] > *time
                               : fabs(times[row] - choice.time) < fabs(*time - choice.time))
            *time = times[row];
    return choice_check_time(choice, *time, error);
}

// On the wall, no velocity is just what there is.
static bool is_void(const Columns *columns, int64_t row) {
    return columns->zero_is_masked && columns->content == CONTENT_VELOCITY &&
           column_of(columns, MEANS_U1)[row] == 0 && column_of(columns, MEANS_U2)[row] == 0 &&
           column_of(columns, MEANS_X2)[row] != 0;
}

// Sets the row of each node, counted from 1.
static Status place_rows(const Columns *columns, const GridLines nodes[2], double time, int *rows,
                         Error *error) {
    const double *x1 = column_of(columns, MEANS_X1), *x2 = column_of(columns, MEANS_X2),
                 *times = column_of(columns, MEANS_TIME);
    for (int row = 0; row < columns->rows; row++) {
        if ((times && times[row] != time) || is_void(columns, row)) continue;
        const int64_t node =
            nearest_node(nodes[1], x2[row]) * nodes[0].count + nearest_node(nodes[0], x1[row]);
        if (rows[node])
            return fail(error, BAD_INPUT,
                        "line %d: the point (%g, %g) occurs again; keep one frame and one plane, "
                        "and write coordinates with enough digits",
                        line_of_row(columns, row), x1[row], x2[row]);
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
    if (share_filled(columns, nodes) < 0.3 || nodes[0].count < 2 || nodes[1].count < 2)
        return fail(error, BAD_INPUT,
                    "its points do not lie on a rectangular grid along x1 and x2; interpolate "
                    "them onto one, or for point vortices name the column circulation");
    const int count = content_components(columns->content);
    int *rows = allocate(error, nodes[0].count * nodes[1].count, sizeof *rows);
    if (!rows) return error->status;
    place_rows(columns, nodes, time, rows, error);
    for (int c = 0; c < count && error->status == OK; c++)
        fill_grid(column_of(columns, (Meaning)(columns->content + c)), nodes, rows, &grids[c],
                  error);
    for (Meaning marks = MEANS_MASK; marks <= MEANS_VALID && error->status == OK; marks++) {
        GridField mask = {0};
        if (columns_use(columns, marks) &&
            fill_grid(column_of(columns, marks), nodes, rows, &mask, error) == OK)
            grid_apply_mask(&mask, marks == MEANS_VALID, grids, count);
        grid_release(&mask);
    }
    free(rows);
    return error->status;
}

Status rows_to_grids(const Columns *columns, FileSelection choice, GridField grids[2],
                     Error *error) {
    GridLines nodes[2] = {0};
    double time = 0;
    if (find_time(columns, choice, &time, error) == OK && find_nodes(columns, nodes, error) == OK)
        fill_grids(columns, nodes, time, grids, error);
    free(nodes[0].at);
    free(nodes[1].at);
    return error->status;
}
