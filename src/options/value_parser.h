// Reads an option's plain value from its text into its place in the Job.
#pragma once

#include "input/formula/expression.h"
#include "options/table.h"

// Checks the text and stores its value. Numbers may be formulas. A path is borrowed. A box needs
// the side of the fluid to be settled.
Status value_read(const Option *option, const char *text, const Constants *constants, Job *job,
                  Error *error);

// One finite number, which may be a formula of the constants.
Status value_read_number(const char *text, const Constants *constants, double *x, Error *error);

// Ends `*rest` at its first comma outside brackets and returns it. Moves `*rest` past that
// comma, or to NULL if there is none.
char *value_next_item(char **rest);
