// Compares a file's vorticity with the curl of its velocity, since programs differ in what they
// call vorticity. PIVlab, for one, stores minus the curl.
#pragma once

#include "base/warnings.h"
#include "input/grid_field.h"

// Changes the sign of a vorticity that is minus the curl, and warns of that or of any other gross
// difference. A field that the user chose by name is never changed, and only its sign is checked.
// Does nothing if the grids differ in size.
void curl_check(GridField *vorticity, const GridField velocity[2], bool is_named,
                Warnings *warnings);
