// The points of an outline or an airfoil, from the text of a table.
#pragma once

#include "base/complex_math.h"
#include "base/memory.h"

enum { MAX_POINT_FILE_BYTES = 1 << 24 };

// Release its points with free().
typedef struct {
    int64_t count;
    Complex *point;
} PointList;

// Rows of x and y, with any titles before them and any text after. A header may name the columns.
// Both cut the text up. Messages name the line.
Status point_table_parse(char *text, PointList *list, Error *error);

// The same in Selig's order, once round, or in Lednicer's, surface by surface. The list goes once
// round.
Status airfoil_table_parse(char *text, PointList *list, Error *error);
