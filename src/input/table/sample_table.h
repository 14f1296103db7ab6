// Reads a table of samples: a column for each name, and a row for each replica. It takes the
// separators, titles, comments and row labels that spreadsheets, NumPy, pandas and R write. Nothing
// here is collective.
#pragma once

#include <stdint.h>

#include "base/memory.h"
#include "input/formula/symbols.h"

typedef char SampleName[MAX_NAME_LENGTH + 1];

// It owns its values. Zeroed, it is empty.
typedef struct {
    int columns;
    SampleName names[MAX_CONSTANTS];
    int64_t rows;
    Buffer values; // doubles, row by row
} SampleTable;

// Tells the names that the job uses, by which the header is told from a title.
typedef struct {
    bool (*is_used)(const void *context, const char *name);
    const void *context;
} NameTest;

// An error names the line. Release the table whatever the outcome.
Status sample_table_read(const char *path, NameTest test, SampleTable *table, Error *error);

static inline double sample_table_value(const SampleTable *table, int64_t row, int column) {
    return ((const double *)table->values.data)[row * table->columns + column];
}

static inline void sample_table_release(SampleTable *table) {
    buffer_release(&table->values);
}
