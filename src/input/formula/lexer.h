// The lexer of formulas: checks each token, and writes the formula in canonical form.
//
// The canonical form has no spaces, only round brackets, and none of the aliases that NumPy,
// MATLAB, Mathematica or TeX use. Names that stand for formulas are expanded, and names that stand
// for numbers are kept. Results record this form.
#pragma once

#include <stdio.h>

#include "base/error.h"
#include "input/formula/symbols.h"

enum { MAX_EXPRESSION_LENGTH = 16000, MAX_NESTING_DEPTH = 200 };

// Writes the canonical form of the ASCII `text`. Refuses unknown names, Variables other than
// `allowed`, missing operators and unbalanced brackets. Other syntax errors are left to muparser.
Status lexer_write_canonical(const char *text, unsigned allowed, const Constants *constants,
                             FILE *stream, Error *error);
