// Cuts a field's window into tiles that are small enough for the features that have been found.
#pragma once

#include "setup/features.h"

// Gives the field its tiles, which belong to `features`. Not collective.
Status tiles_lay(Features *features, VorticityField *field, Error *error);
