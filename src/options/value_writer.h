// Formats an option's value in the Job as text that reads back exactly. Not collective.
#pragma once

#include <stdio.h>

#include "options/table.h"

enum { MAX_LIST_LENGTH = 4 }; // the most numbers that one option holds

// Whether all the option's numbers, which are stored at `member`, are 0.
bool value_is_zero(const Option *option, const void *member);

// Returns false if the option is absent, or is still to be chosen by the set-up.
bool value_is_set(const Option *option, const Job *job);

// Writes a text that value_read() turns into the same bits.
void value_write(const Option *option, const Job *job, FILE *stream);

// Writes the shortest text that reads back as `x`.
void value_write_real(double x, FILE *stream);

// Writes the names that can be chosen, with `separator` between them.
void value_write_choices(const Option *option, const char *separator, FILE *stream);
