// The base mesh of the adaptive quadrature: an input field's window, refined as a forest of
// quadtrees until the cells resolve every detected feature.
#pragma once

#include "setup/feature_detection.h"

// Builds the base mesh and points the field to it. `features` owns the cells. It is not collective.
Status base_mesh_build(DetectedFeatures *features, VorticityField *field, Error *error);
