// Code generation: translates a formula's syntax tree into the text that muparser compiles.
#pragma once

#include "input/formula/syntax_tree.h"

// This postfix operator replaces ^2, which muparser would leave to the slow pow().
#define SQUARED "{squared}"

// Writes the formula with a < x < b expanded to a < x && x < b, and with any number but 0 counting
// as true. Refuses a chain of comparisons that contains == or !=.
Status codegen_write(const SyntaxNode *node, FILE *stream, Error *error);
