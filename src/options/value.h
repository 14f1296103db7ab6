// An option's plain value, between its text and its place in the Job.
#pragma once

#include <stdio.h>

#include "input/formula/expression.h"
#include "options/table.h"

// Checks the text and stores its value. Numbers may be formulas. A path is borrowed. A box needs
// the side of the fluid to be settled.
Status value_read(const Option *option, const char *text, const Constants *constants, Job *job,
                  Error *error);

// One finite number, which may be a formula of the constants.
Status value_read_number(const char *text, const Constants *constants, double *x, Error *error);

// False where zero stands for a value that is absent or left open.
bool value_is_set(const Option *option, const Job *job);

// Writes a text that value_read() turns into the same bits.
void value_write(const Option *option, const Job *job, FILE *stream);

// Writes the shortest text that reads back as `x`.
void value_write_real(double x, FILE *stream);

// Writes the names that can be chosen, with `separator` between them.
void value_write_choices(const Option *option, const char *separator, FILE *stream);

// Ends `*rest` at its first comma outside brackets and returns it. Moves `*rest` past that
// comma, or to NULL if there is none.
char *value_cut_item(char **rest);
