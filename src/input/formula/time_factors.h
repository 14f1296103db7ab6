// Separation of variables: finds the subexpressions of a formula that depend on t alone.
#pragma once

#include <stdbool.h>

#include "input/formula/syntax_tree.h"

// Writes each such subexpression as a formula, followed by '\0'. Returns whether the formula is
// separable, that is, a sum of terms f(t) g(x1, x2).
bool time_factors_write(const SyntaxNode *node, FILE *stream);
