// Reconciles the options of a restart with the settings stored by the run that it continues. If
// there is no such run, neither function does anything. Not collective.
#pragma once

#include "options/options.h"
#include "store/previous_run.h"

// Gives each option that the user has omitted its stored value, since a later -t_end could change
// the default.
Status restart_restore_settings(Options *options, Provenance stored, Error *error);

// Refuses (BAD_INPUT) a setting that differs from the stored run's, and names it.
Status restart_check_settings(Options *options, const PreviousRun *previous, Error *error);
