// Finds the shape in an airfoil file of OpenFAST's AeroDyn. A line "N NumCoords" announces N
// points, of which the first is the aerodynamic reference point and is not on the outline.
#pragma once

#include <stdbool.h>

#include "base/error.h"

bool aerodyn_detect(const char *text);

// Blanks out all but the outline's points, and keeps their line numbers.
Status aerodyn_isolate_table(char *text, Error *error);
