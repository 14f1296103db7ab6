// What follows from the structure of a formula that is well formed and in its plain spelling.
#pragma once

#include <stdbool.h>
#include <stdio.h>

#include "base/error.h"

// A postfix operator that stands for ^2, which muparser would leave to the slow pow().
#define SQUARED "{squared}"

// Writes a formula so that muparser reads it as people do: a < x < b as a < x && x < b, and any
// number but 0 as true. Refuses a chain of comparisons with == or != in it.
Status syntax_spell_out(const char *text, FILE *stream, Error *error);

// Writes the largest parts of a formula that depend on t alone, each followed by '\0'. Returns
// whether the formula is a sum of such parts times functions of place.
bool syntax_time_factors(const char *text, FILE *stream);
