// A field on a grid, from a result or from another program's file of arrays.
#pragma once

#include "input/array/array_file.h"
#include "input/grid_field.h"

// Finds the datasets that give the flow.
Status field_file_choose(ArrayFile file, FileSelection choice, Catalogue *catalogue,
                         FileContent *content, Warnings *warnings, Error *error);

// Gives an arranged grid for each component, which the caller releases, on failure too. Adds the
// units to the catalogue.
Status field_file_read(ArrayFile file, FileSelection choice, FileContent content,
                       Catalogue *catalogue, GridField grids[2], Error *error);
