// The base mesh of the adaptive quadrature: an input field's window, refined as a forest of
// quadtrees until the cells resolve every detected feature.
#pragma once

#include "setup/features.h"

// Builds the base mesh and points the field to it. `features` owns the cells. It is not collective.
Status tiles_lay(Features *features, VorticityField *field, Error *error);
