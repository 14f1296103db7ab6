// Finds the shape in the CSV file of the plotter at airfoiltools.com, which lists its settings, the
// airfoil's surface, its camber line and its chord line.
#pragma once

#include <stdbool.h>

#include "base/error.h"

bool airfoiltools_detect(const char *text);

// Blanks out all but the surface's table, and keeps its line numbers.
Status airfoiltools_isolate_table(char *text, Error *error);
