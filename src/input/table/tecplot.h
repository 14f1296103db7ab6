// Parses Tecplot's ASCII format with one zone, in point or block packing. TSI Insight and DaVis
// write this format too. Annotations (text, geometry and custom labels) are skipped.
#pragma once

#include "input/table/columns.h"

// Returns whether a VARIABLES list comes before any row of numbers.
bool tecplot_detect(const char *text);

// Parses normalised text. An error names the line. The caller releases `columns`, on failure too.
Status tecplot_parse(TableSource source, FileSelection selection, Columns *columns,
                     Warnings *warnings, Error *error);
