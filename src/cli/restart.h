// Reconciles the options of a restart with those of the run that it continues. With no such run,
// neither function does anything. Not collective.
#pragma once

#include "options/options.h"

// What the user left open keeps the value that it had, though a later -t_end would choose another.
Status restart_adopt(Options *options, Provenance stored, Error *error);

// Refuses (BAD_INPUT), by name, a setting that has changed.
Status restart_check(Options *options, Provenance stored, Error *error);
