// The columns of a table that give a flow, whichever way the table was written.
#pragma once

#include "base/memory.h"
#include "input/column_names.h"
#include "input/table/csv.h"

enum { MAX_TABLE_ROWS = 10000000, MAX_TABLE_BYTES = 1 << 30 };

// Zeroed, it is empty.
typedef struct {
    Catalogue catalogue;
    FileContent content;
    bool zero_is_masked; // a vector of (0, 0) stands for none
    bool is_unnamed;     // the table has no header
    int64_t rows;
    Buffer values[MEANS_NOTHING], lines;
} Columns;

// Adds a name of the header. Those that were asked for are the only values that count.
void catalogue_add_column(Catalogue *catalogue, int index, const char *name, FileSelection choice);

// Finds the content once the header has been read, and refuses one that is unclear.
Status columns_settle(Columns *columns, FileSelection choice, Error *error);

// Whether the content needs that column.
bool columns_use(const Columns *columns, Meaning meaning);

// Reads a cell, in which a gridded value may be missing and is then NaN. Sets the decimal mark.
Status columns_read_cell(const Columns *columns, Meaning meaning, const char *cell, double *value,
                         DecimalMark *mark, Error *error);

// Adds a row that begins on `line`, with its values by meaning.
Status columns_add_row(Columns *columns, const double *values, int line, Error *error);

static inline double *column_of(const Columns *columns, Meaning meaning) {
    return columns->values[meaning].data;
}

static inline int line_of_row(const Columns *columns, int64_t row) {
    return ((const int *)columns->lines.data)[row];
}

void columns_release(Columns *columns);
