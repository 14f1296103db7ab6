// The uniform part of the initial velocity or of the force. It has no curl, so particles cannot
// represent it, and it is added to the free stream instead. Nothing here is collective.
#pragma once

#include "base/warnings.h"
#include "setup/scales.h"

// Sets the flow's `initial_stream`, and adds its speed to the scales. These must already hold the
// scales of the stream and the vorticity.
void uniform_initial_part(Flow *flow, Scales *scales, Warnings *warnings, Error *error);

// Sets the flow's `force_drives_stream`, and adds the resulting speed to the scales. The force is
// also evaluated at `count` peak times, each with its duration.
void uniform_forced_part(Flow *flow, const double *times, const double *durations, int count,
                         Scales *scales, Warnings *warnings, Error *error);
