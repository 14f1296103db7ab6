// A formula as people write it, or as NumPy, MATLAB or Mathematica have it, in one plain spelling.
#pragma once

#include <stdio.h>

#include "base/error.h"
#include "input/formula/symbols.h"

enum { MAX_EXPRESSION_LENGTH = 16000, DEEPEST_PARENTHESES = 200 };

// Writes `text`, which is ASCII, with no spaces and with the names of formulas written out. Refuses
// unknown names, variables other than `allowed`, and missing operators. Sets the variables that it
// `uses`.
Status spell_plainly(const char *text, unsigned allowed, const Constants *constants, FILE *stream,
                     unsigned *uses, Error *error);
