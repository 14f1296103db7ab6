// The uniform part of the initial velocity or of the force, which is carried as a stream. Not
// collective.
#pragma once

#include "base/warnings.h"
#include "setup/scales.h"

// Each says in the flow what is carried, and adds the speed to the scales, which hold those of the
// stream and the vorticity already.
void uniform_initial_part(Flow *flow, Scales *scales, Warnings *warnings, Error *error);

// The force is also read at `count` times at which it peaks, each for so long.
void uniform_forced_part(Flow *flow, const double *times, const double *durations, int count,
                         Scales *scales, Warnings *warnings, Error *error);
