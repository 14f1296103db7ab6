// Compiles the options whose values are formulas, and sets the flow's fields from them.
#pragma once

#include "input/formula/expression.h"
#include "options/database.h"

// The compiled formulas, which the flow's fields borrow. Zero it before use.
typedef struct {
    Expression *compiled[OPTION_COUNT]; // indexed like OPTIONS; NULL where none was given
    Expression *psi_velocity[2]; // the velocity (∂2 ψ, -∂1 ψ) of the stream function -psi0
} Formulas;

// Sets the fields of `job->flow`. It is not collective. Release `formulas` on failure too.
Status formulas_read(const Database *database, const Constants *constants, Formulas *formulas,
                     Job *job, Error *error);
void formulas_release(Formulas *formulas);
