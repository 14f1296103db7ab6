// A table of cells between commas, semicolons, tabs or blanks, as spreadsheets, NumPy, R and PIV
// programs write it.
#pragma once

#include "input/table/columns.h"

// Reads plain text, which it cuts up. A message names the line. Release the columns in any case.
Status delimited_parse(char *text, FileSelection choice, Columns *columns, Warnings *warnings,
                       Error *error);
