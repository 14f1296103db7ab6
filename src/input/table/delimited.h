// Parses a table of delimiter-separated values (commas, semicolons, tabs, bars or blanks), as
// spreadsheets, NumPy, R and PIV programs write it.
#pragma once

#include "input/table/columns.h"

// Parses normalised text, which it modifies. An error names the line. The caller releases
// `columns`, on failure too.
Status delimited_parse(TableSource source, FileSelection selection, Columns *columns,
                       Warnings *warnings, Error *error);
