// Parses the coordinates of outlines, or of an airfoil in Selig, Lednicer or MSES format, from
// text.
#pragma once

#include "input/outline/contours.h"

// Parses rows of x and y, which titles and a line of counts may precede and text may follow. A
// header may name the columns. Several contours are divided by the row "999 999", as in MSES, or
// each returns to its first point. If `is_airfoil`, the points may go once round (Selig) or surface
// by surface (Lednicer), and the contours always go once round. Modifies normalised `text`. An
// error names the line. The caller releases `contours`, on failure too.
Status point_table_parse(char *text, bool is_airfoil, Contours *contours, Warnings *warnings,
                         Error *error);
