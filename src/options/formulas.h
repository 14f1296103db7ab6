// The options that are formulas, compiled and made into the flow's fields.
#pragma once

#include "input/formula/expression.h"
#include "options/database.h"

// Zeroed at first. The flow's fields borrow from it.
typedef struct {
    Expression *compiled[OPTION_COUNT]; // by option; NULL where none was given
    Expression *of_psi[2];              // the velocity that -psi0 gives
} Formulas;

Status formulas_read(const Database *database, const Constants *constants, Formulas *formulas,
                     Job *job, Error *error);
void formulas_release(Formulas *formulas);
