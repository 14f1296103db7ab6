// The structure of a formula that is well formed and has no spaces.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#include "base/error.h"

enum { LONGEST_NAME = 63, DEEPEST_PARENTHESES = 200 };

typedef enum { USES_X1 = 1, USES_X2 = 2, USES_T = 4, USES_ALL = 7 } Variables;

// The length of the name that starts `text`; 0 if there is none.
size_t syntax_name_length(const char *text);

// The variable that the `length` characters at `name` stand for; 0 if none.
unsigned syntax_variable(const char *name, size_t length);

// Writes a formula so that muparser reads it as people do: a < x < b as a < x && x < b, and any
// number but 0 as true. Refuses a chain of comparisons with == or != in it.
Status syntax_spell_out(const char *text, FILE *stream, Error *error);

// Writes the largest parts of a formula that depend on t alone, each followed by '\0'. Returns
// whether the formula is a sum of such parts times functions of place.
bool syntax_time_factors(const char *text, FILE *stream);
