// Formats an option's value in the Job as text that reads back exactly. Not collective.
#pragma once

#include <stdio.h>

#include "options/table.h"

enum { MAX_LIST_LENGTH = 4 }; // the most numbers that one option holds

// Whether all the option's numbers, which are stored at `member`, are 0.
bool value_is_zero(const Option *option, const void *member);

// Returns false if the option is absent, or is still to be chosen by the set-up.
bool value_is_set(const Option *option, const Job *job);

// Marks an option as absent in a Job that is otherwise zeroed.
void value_leave_unset(const Option *option, Job *job);

// Writes a formula or a list as it was typed, without the spaces that separate no words.
void value_write_compact(const char *text, FILE *stream);

// Writes a text that value_read() turns into the same bits.
void value_write(const Option *option, const Job *job, FILE *stream);

// Writes the shortest text that reads back as `x`.
void value_write_real(double x, FILE *stream);

// Writes the names that can be chosen, with `separator` between them.
void value_write_choices(const Option *option, const char *separator, FILE *stream);
