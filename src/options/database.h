// Stores the text of each given option, and where it was given, in a PETSc options database.
//
// The database is private and PETSc is never initialised, so .petscrc and PETSC_OPTIONS are not
// read: only the command line and the files that it names affect a run. Only database_broadcast()
// is collective.
#pragma once

#include "base/comm.h"
#include "options/table.h"

typedef struct {
    const char *text;  // NULL if the option was not given
    const char *label; // for messages: "-nu", or "-nu (case.opts, line 3)"
} Entry;

typedef struct Database Database;

// Returns NULL on failure.
Database *database_create(Error *error);
void database_destroy(Database *database);

// Copies the entry. It replaces an earlier one, except that those of -define and -random
// accumulate.
Status database_put(Database *database, const Option *option, Entry entry, Error *error);
void database_remove(Database *database, const Option *option);

// The database owns the returned strings. The entries of -define and -random form one list, in the
// order in which they were given. database_get() returns an option's first, and
// database_get_definition() the list's n-th with its option.
Entry database_get(const Database *database, const Option *option);
Entry database_get_definition(const Database *database, int n, const Option **option);

// Collective. Copies rank 0's entries to the other ranks.
Status database_broadcast(Comm *comm, Database *database);
