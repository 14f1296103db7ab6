// Provenance: stores a run's settings as attributes of a file's root, and checks that a restart is
// compatible with them. Only writing is collective.
#pragma once

#include "store/h5.h"
#include "store/setting.h"

// Results and checkpoints have one sequence of format versions. A result is marked with the
// earliest version that can describe it, and a file of a later format than these is refused.
enum {
    FIRST_RESULT_FORMAT = 1,
    FORMAT_OF_SURFACES = 3,
    FORMAT_OF_SIGNALS = 4,     // probes and averages
    FORMAT_OF_NAMED_STATE = 7, // of checkpoints only, as are 2, 5 and 6
    FORMAT_OF_RANDOM_INPUTS = 8,
    LATEST_FORMAT = FORMAT_OF_RANDOM_INPUTS
};

// Returns the format of a result. It is the first, unless the run has random inputs, probes or
// averages, or the flow has any boundary other than a wall at rest above it.
int provenance_result_format(Provenance provenance);

void provenance_write(H5File *file, int format, Provenance provenance);

// Reads the settings that affect the results, which excludes those of ROLE_CONTROL. A failure is
// left in the file's error. Call provenance_release() whatever the outcome.
Provenance provenance_read(H5File *file);
void provenance_release(Provenance *provenance);

// Returns NULL if there is no setting of that name.
const Setting *provenance_find(Provenance provenance, const char *name);

// Returns the value of a setting, or 0 if there is none.
double provenance_number(Provenance provenance, const char *name);

// Says whether a setting is one of those that say when the time averages are taken.
bool setting_is_of_averages(const Setting *setting);

// Returns the first stored setting that keeps the present run from continuing the stored one, or
// NULL. A run may have a later end time and more replicas. A single run may have another time step,
// and other averages if they begin no earlier than the time that it has `reached`.
const Setting *provenance_conflict(Provenance stored, Provenance present, double reached);

// Returns the first setting that affects the results and that the user has added since the stored
// run, or NULL. A new setting that the user did not give is the default of a later version, and is
// allowed. A single run may add averages as it may change them.
const Setting *provenance_addition(Provenance stored, Provenance present, double reached);
