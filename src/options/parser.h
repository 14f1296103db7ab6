// Finds the options and their values in the command line and in the files that it names.
//
// PETSc's own scanner drops or cuts off too much without a word: a value that starts with a minus,
// a formula with spaces, an option after a pasted dash. So the database is filled from here.
#pragma once

#include "options/database.h"

enum { MAX_OPTIONS_FILE_BYTES = 1 << 20, DEEPEST_NESTING = 16, MAX_OPTIONS_FILES = 256 };

// Not collective. Later options replace earlier ones. Stops at -help or -version.
Status scan_arguments(int argc, char **argv, Database *database, Warnings *warnings, Error *error);
