// The derivative of a formula, as a formula.
#pragma once

#include <stdio.h>

#include "base/error.h"

// `text` is well formed and in its plain spelling. Comparisons count as constant, so a jump adds
// nothing.
Status derivative_write(const char *text, unsigned variable, FILE *stream, Error *error);
