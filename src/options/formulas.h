// Compiles the options whose values are formulas, and sets the flow's fields from them. Nothing
// here is collective.
#pragma once

#include "input/formula/expression.h"
#include "options/database.h"

// The compiled formulas, which the flow's fields borrow. Zero it before use.
typedef struct {
    Expression *compiled[OPTION_COUNT]; // indexed like OPTIONS; NULL where none was given
    Expression *psi_velocity[2]; // the velocity (∂2 ψ, -∂1 ψ) of the stream function -psi0
} Formulas;

// Sets the fields of `flow`. Release `formulas` on failure too.
Status formulas_read(const Database *database, Constants *constants, Formulas *formulas, Flow *flow,
                     Error *error);

// Compiles the formulas whose entry of `varies` is set again, with other constants. The flow's
// other fields borrow those of `first`. Unless it `is_full`, so do those that cannot fail.
Status formulas_read_again(const Database *database, const Formulas *first, const bool *varies,
                           bool is_full, const Constants *constants, Formulas *formulas, Flow *flow,
                           Error *error);

void formulas_release(Formulas *formulas);
