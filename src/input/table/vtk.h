// Reads a flow from a legacy VTK grid in a plane of constant z, with its data at the points or in
// the cells. PIVlab and ParaView write this format.
#pragma once

#include "input/table/columns.h"

bool vtk_detect(const char *text);

// Returns whether the bytes are those of a binary VTK file, which must not be decoded as text.
bool vtk_is_binary(const char *bytes);

// Makes a row of each point, or of each cell's centre, and leaves `source` unchanged. The caller
// releases `columns`, on failure too.
Status vtk_parse(TableSource source, FileSelection selection, Columns *columns, Warnings *warnings,
                 Error *error);
