// Evaluates nu and the names from -define, in dependency order, into the constants that formulas
// use.
#pragma once

#include <stdio.h>

#include "base/warnings.h"
#include "input/formula/expression.h"
#include "options/database.h"

// Definitions may use each other in any order: -nu 1/Re works, and so does -define U=nu*Re. The
// last definition of a name holds everywhere. Warns of an unused name that seems meant to override
// another. It is not collective. The caller releases `constants`, on failure too.
Status definitions_read(const Database *database, Constants *constants, Warnings *warnings,
                        Error *error);

// Writes the names from -define with their values or formulas, in alphabetical order.
void definitions_write(const Constants *constants, FILE *stream);
