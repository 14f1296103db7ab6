// The table of options as text for people.
#pragma once

#include <stdio.h>

// Writes what -help prints.
void options_print_help(FILE *stream);

// Writes the whole of docs/options.md.
void help_write_reference(FILE *stream);
