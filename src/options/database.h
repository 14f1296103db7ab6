// The text of each option that was given and where it came from, in a PETSc options database.
//
// The database is a private one and PETSc is never initialised. So .petscrc and PETSC_OPTIONS are
// not read, and nothing but the command line and the files that it names can change a run.
#pragma once

#include "base/comm.h"
#include "options/table.h"

typedef struct {
    const char *text;  // NULL if the option was not given
    const char *label; // for messages: "-nu", or "-nu (case.opts, line 3)"
} Entry;

typedef struct Database Database;

// NULL on failure.
Database *database_create(Error *error);
void database_destroy(Database *database);

// Copies the entry. It replaces an earlier one, except that definitions pile up.
Status database_put(Database *database, const Option *option, Entry entry, Error *error);
void database_remove(Database *database, const Option *option);

// The entries belong to the database. `turn` counts the times that definitions were given.
Entry database_get(const Database *database, const Option *option);
Entry database_get_nth(const Database *database, const Option *option, int turn);

// Collective. Copies rank 0's entries to the other ranks.
Status database_broadcast(Comm *comm, Database *database);
