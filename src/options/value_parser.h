// Converts an option's text to a flag, choice, number or list, checks its range, and stores it in
// the Job. Not collective.
#pragma once

#include "input/formula/expression.h"
#include "options/table.h"

// Numbers may be formulas of the constants. The Job borrows `text` if that is a path. For -box, the
// fluid's side of the wall must already be set.
Status value_read(const Option *option, const char *text, const Constants *constants, Job *job,
                  Error *error);

// Evaluates one finite number, which may be a formula of the constants.
Status value_read_number(const char *text, const Constants *constants, double *x, Error *error);

// Returns the next item of a comma-separated list, terminated in place. Commas inside brackets do
// not separate items. Advances `*rest` past the item, or sets it to NULL after the last.
char *value_next_item(char **rest);
