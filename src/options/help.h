// Formats the option table as the text of -help and as the Markdown reference page. Not collective.
#pragma once

#include <stdio.h>

// Writes what -help prints.
void options_print_help(FILE *stream);

// Writes the whole of docs/options.md.
void options_print_reference(FILE *stream);
