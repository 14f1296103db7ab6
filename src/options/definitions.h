// The named numbers and formulas of a job: nu, and the names from -define, -random and
// -samples_file. They are evaluated in dependency order into the constants that formulas use.
// Nothing here is collective.
#pragma once

#include <stdio.h>

#include "base/warnings.h"
#include "input/table/sample_table.h"
#include "options/database.h"
#include "options/laws.h"

typedef struct {
    const char *name, *label;
    const char *formula; // or the arguments of its law; empty for a column of samples
    const Law *law;      // NULL unless -random gives it
    int column;          // of the table of samples, or -1
    int sample;          // its place among the random names, or -1
    int dimension;       // its place among those that have a law
    bool varies;         // it is random, or depends on a name that is
} Definition;

// It owns the texts into which its list points, and borrows the table's names. Zeroed, it is empty.
typedef struct {
    Definition list[MAX_CONSTANTS]; // each follows those that it depends on
    int count, law_count, sample_count;
    const char *sample_names[MAX_CONSTANTS]; // the random names, in alphabetical order
    char *texts[MAX_CONSTANTS + 1];
} Definitions;

// Whether an option or a definition mentions the name. `database` is a Database.
bool name_is_mentioned(const void *database, const char *name);

// Definitions may use each other in any order: -nu 1/Re works, and so does -define U=nu*Re. The
// last definition of a name holds everywhere, and a column of `table` comes last of all. Warns of
// an unused name that is random or seems meant to override another. Release the definitions
// whatever the outcome.
Status definitions_read(const Database *database, const SampleTable *table,
                        Definitions *definitions, Warnings *warnings, Error *error);
void definitions_release(Definitions *definitions);

// Whether an option's text mentions a name that varies.
bool definitions_make_vary(const Definitions *definitions, const char *text);

// The outcome of one draw: a uniform variate for each law, and a value for each column.
typedef struct {
    double uniforms[MAX_CONSTANTS], columns[MAX_CONSTANTS];
} Variates;

// Evaluates all names into `constants`, which must be empty. The caller releases them, on failure
// too.
Status definitions_evaluate(const Definitions *definitions, const Variates *variates,
                            Constants *constants, Error *error);

// Changes the numbers that vary to those of another draw. After a failure, the rest are NaN.
Status definitions_redraw(const Definitions *definitions, const Variates *variates,
                          Constants *constants, Error *error);

// These write the names from -define with their values or formulas, and those from -random with
// their laws, in alphabetical order.
void definitions_write(const Definitions *definitions, const Constants *constants, FILE *stream);
void definitions_write_laws(const Definitions *definitions, FILE *stream);
