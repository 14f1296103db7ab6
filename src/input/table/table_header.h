// What comes before the rows of a table of cells: titles, and the names of its columns.
#pragma once

#include "input/table/columns.h"

typedef struct {
    char *rest; // the text after it; NULL at the end
    int line;   // of `rest`
    int width;  // cells in a row; 0 if the first row is to tell
    char separator;
    bool is_indented; // as over a column of labels
} TableHeader;

// Settles the columns. Without a header they are x1, x2 and the circulation, or the velocity if
// that is wanted.
Status table_header_read(char *text, FileSelection choice, TableHeader *header, Columns *columns,
                         Warnings *warnings, Error *error);
