// Builds the outlines of an airfoil of one or more elements from their stored points, which may
// have any scale, position and angle. Nothing here is collective.
#pragma once

#include "base/warnings.h"
#include "geometry/outline.h"

// Replaces the points of each element by a smooth outline. All are moved and scaled together, so
// that the longest element has its leading edge at 0 and a chord of 1. Stored angles are kept, and
// a warning gives that of a chord that does not lie along x1.
Status airfoil_make(Outline *elements, int count, Warnings *warnings, Error *error);
