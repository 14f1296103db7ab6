// The probability laws of -random, each sampled by its quantile function (inverse transform
// sampling). Nothing here is collective.
#pragma once

#include "input/formula/expression.h"

typedef struct Law Law;

// Parses LAW(ARGUMENTS) in place, and sets `arguments` to the text between the brackets. Returns
// NULL after refusing (BAD_INPUT) an unknown law or a wrong number of arguments.
const Law *law_parse(char *text, const char **arguments, Error *error);

const char *law_name(const Law *law);

// Sets `value` to the quantile at 0 < u < 1. The arguments may be formulas of the constants.
// Refuses (BAD_INPUT) arguments that give no law.
Status law_quantile(const Law *law, const char *arguments, const Constants *constants, double u,
                    double *value, Error *error);
