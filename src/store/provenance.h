// The options that a file was made with, as attributes of its root.
#pragma once

#include "store/h5.h"
#include "store/setting.h"

// Results and checkpoints share one series of versions, and a result is marked with the earliest
// that can describe it. A file of a later format is refused.
enum {
    FIRST_RESULT_FORMAT = 1,
    FORMAT_OF_SURFACES = 3,
    FORMAT_OF_SIGNALS = 4,     // probes and averages
    FORMAT_OF_NAMED_STATE = 7, // of checkpoints only, as are 2, 5 and 6
    LATEST_FORMAT = FORMAT_OF_NAMED_STATE
};

// The format of a result: the first, unless the flow has more than a wall at rest above it, or the
// run has probes or averages.
int provenance_result_format(Provenance provenance);

void provenance_write(H5File *file, int format, Provenance provenance);

// The settings that shape the results, without those of ROLE_CONTROL. A failure is left in the
// file's trouble. Release them with provenance_release() in either case.
Provenance provenance_read(H5File *file);
void provenance_release(Provenance *provenance);

// NULL if there is none of that name.
const Setting *provenance_find(Provenance provenance, const char *name);

// The value of a setting; 0 if there is none.
double provenance_number(Provenance provenance, const char *name);

// The first stored setting that keeps the present run from continuing the stored one, or NULL.
// A run may go further in time and have more replicas, and a single one may take other steps.
const Setting *provenance_conflict(Provenance stored, Provenance present);

// The first setting that shapes the results and that the user has added since, or NULL. One that
// is new and was not given is the default of a later version. A single run may add averages that
// begin after its stored end.
const Setting *provenance_addition(Provenance stored, Provenance present);
