// Finds the options and their values in the command line and in the files that it names.
//
// PETSc's own scanner drops or cuts off too much without a word: a value that starts with a minus,
// a formula with spaces, an option after a pasted dash. So the database is filled from here.
#pragma once

#include "options/database.h"

enum { MAX_OPTIONS_FILE_BYTES = 1 << 20, DEEPEST_NESTING = 16, MAX_OPTIONS_FILES = 256 };

// A list that owns its strings. A zeroed list is empty.
typedef struct {
    char **paths;
    int count;
} PathList;

void path_list_release(PathList *list);

// Fills `database`, and appends the path of every options file and initial-state file to `inputs`.
// Later options replace earlier ones. After the first error, -help or -version, only the options
// that name files are still read, so that -report is found and can be checked against the others.
// Not collective.
Status scan_arguments(int argc, char **argv, Database *database, PathList *inputs,
                      Warnings *warnings, Error *error);
