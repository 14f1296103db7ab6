// Parses the command line, and the options files that it names, into option names and value texts.
//
// PETSc's own parser is not used, because it silently drops or truncates a value that starts with a
// minus, a formula with spaces, and an option after a typeset dash.
#pragma once

#include "options/database.h"

enum { MAX_OPTIONS_FILE_BYTES = 1 << 20, MAX_OPTIONS_FILE_DEPTH = 16, MAX_OPTIONS_FILES = 256 };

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
Status parse_arguments(int argc, char **argv, Database *database, PathList *inputs,
                       Warnings *warnings, Error *error);
