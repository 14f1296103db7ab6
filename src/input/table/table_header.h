// Finds the header of a delimited table among its title lines, and assigns roles to the columns.
#pragma once

#include "input/table/columns.h"

typedef struct {
    char *rest; // the text after the header, or NULL if there is none
    int line;   // the number of the line at `rest`
    int width;  // the number of cells in a row, or 0 if the first row decides
    char separator;
    bool is_indented; // the header starts with a space, as it does above a column of row labels
} TableHeader;

// Sets the column map and the content of `columns`. Without a header the columns are x1, x2 and
// circulation, or x1, x2, u1 and u2 if a velocity is wanted.
Status table_header_read(char *text, FileSelection selection, TableHeader *header, Columns *columns,
                         Warnings *warnings, Error *error);
