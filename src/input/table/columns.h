// Stores the numeric columns of a table by role. The parsers of all text formats fill it row by
// row.
#pragma once

#include "base/memory.h"
#include "input/column_names.h"
#include "input/table/csv.h"

enum { MAX_TABLE_ROWS = 10000000, MAX_TABLE_BYTES = 1 << 30 };

// The content of a file, followed by a zero byte. Only a binary format has zeros within it.
typedef struct {
    char *text;
    size_t size;
} TableSource;

// A Columns owns its buffers, and is empty when zeroed.
typedef struct {
    ColumnMap map;
    FileContent content;
    bool zero_is_missing; // a velocity of (0, 0) marks a missing vector
    bool has_wall;        // x2 = 0 is a wall, where (0, 0) is a true velocity
    bool has_no_header;   // the columns have their default roles
    int64_t rows;
    // The doubles of each role's column, and the line number of each row.
    Buffer values[INPUT_NONE], lines;
} Columns;

// Adds one name from a table's header. If the user selected names, no other column can be a
// variable of the flow.
void column_map_add_header(ColumnMap *map, int index, const char *name, FileSelection selection);

// Determines the content after the header has been read. Refuses missing or ambiguous columns.
Status columns_resolve(Columns *columns, FileSelection selection, Error *error);

// Returns whether the column with this role is read.
bool columns_use(const Columns *columns, InputRole role);

// Parses a cell, and reports its decimal mark. A missing value of a gridded field becomes NaN.
Status columns_read_cell(const Columns *columns, InputRole role, const char *cell, double *value,
                         DecimalMark *mark, Error *error);

// Appends a row that begins on `line`, which is 0 in a format without lines. `values` is indexed by
// role.
Status columns_add_row(Columns *columns, const double *values, int line, Error *error);

static inline double *column_of(const Columns *columns, InputRole role) {
    return columns->values[role].data;
}

static inline int line_of_row(const Columns *columns, int64_t row) {
    return ((const int *)columns->lines.data)[row];
}

void columns_release(Columns *columns);
