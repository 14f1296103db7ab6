// Tecplot's text format, with one zone, as TSI Insight and DaVis also write it.
#pragma once

#include "input/table/columns.h"

// Whether a list of VARIABLES comes before any row of numbers.
bool tecplot_recognises(const char *text);

// Reads plain text. A message names the line. Release the columns in any case.
Status tecplot_parse(const char *text, FileSelection choice, Columns *columns, Error *error);
