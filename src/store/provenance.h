// The options that a file was made with, as attributes of its root.
#pragma once

#include "store/h5.h"
#include "store/setting.h"

// Of results and checkpoints alike. A file of a later format is refused.
enum { FORMAT_VERSION = 1 };

void provenance_write(H5File *file, Provenance provenance);

// The settings that shape the results, without those of ROLE_CONTROL. A failure is left in the
// file's trouble. Release them with provenance_release() in either case.
Provenance provenance_read(H5File *file);
void provenance_release(Provenance *provenance);

// NULL if there is none of that name.
const Setting *provenance_find(Provenance provenance, const char *name);

// The value of a setting; 0 if there is none.
double provenance_number(Provenance provenance, const char *name);

// The first stored setting that keeps the present run from continuing the stored one, or NULL.
// A run may go further in time, and have more replicas.
const Setting *provenance_conflict(Provenance stored, Provenance present);
