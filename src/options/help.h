// The table of options as text for people. -help itself is options_print_help().
#pragma once

#include <stdio.h>

// Writes the whole of docs/options.md.
void help_write_reference(FILE *stream);
