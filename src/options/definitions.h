// The names from -define, and nu, as numbers or formulas.
#pragma once

#include <stdio.h>

#include "base/warnings.h"
#include "input/formula/expression.h"
#include "options/database.h"

// Each may use the others, in any order: -nu 1/Re as well as -define U=nu*Re. The last definition
// of a name holds, for those that use it too. Warns of a name that nothing uses, if it seems meant
// to override another.
Status definitions_read(const Database *database, Constants *constants, Warnings *warnings,
                        Error *error);

// Writes the names from -define with their values or formulas, in alphabetical order.
void definitions_write(const Constants *constants, FILE *stream);
