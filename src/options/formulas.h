// The options that are formulas, compiled and made into the flow's fields.
#pragma once

#include "flow/curl.h"
#include "input/expression.h"
#include "options/database.h"

// Zeroed at first. The flow's fields point into it, so it must not move.
typedef struct {
    Expression *compiled[OPTION_COUNT]; // by option; NULL where none was given
    Curl u0, force;
} Formulas;

// The job's plain values must have been read.
Status formulas_read(const Database *database, const Constants *constants, Formulas *formulas,
                     Job *job, Error *error);
void formulas_release(Formulas *formulas);
