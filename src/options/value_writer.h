// Writes an option's plain value, from its place in the Job.
#pragma once

#include <stdio.h>

#include "options/table.h"

enum { LONGEST_LIST = 4 }; // of an option's numbers

// Whether all the numbers at an option's `place` are 0.
bool value_is_zero(const Option *option, const void *place);

// False where zero stands for a value that is absent or left open.
bool value_is_set(const Option *option, const Job *job);

// Writes a text that value_read() turns into the same bits.
void value_write(const Option *option, const Job *job, FILE *stream);

// Writes the shortest text that reads back as `x`.
void value_write_real(double x, FILE *stream);

// Writes the names that can be chosen, with `separator` between them.
void value_write_choices(const Option *option, const char *separator, FILE *stream);
