// Symbolic differentiation of a formula, by the sum, product and chain rules.
#pragma once

#include "input/formula/syntax_tree.h"

// Writes the partial derivative with respect to `variable`, as a formula. Comparisons count as
// constants, so a jump adds no delta function. Refuses a result above MAX_EXPRESSION_LENGTH.
Status derivative_write(const SyntaxNode *root, unsigned variable, FILE *stream, Error *error);
