// Truncation of an input field to the box: decides which of its periodic images are summed, and
// warns if the box or a boundary removes much of it. Nothing here is collective.
#pragma once

#include "base/warnings.h"
#include "flow/flow.h"

// Sets the field's window and the region over which it is summed, from its values at `count` times.
// If the box is wider than the period, all images in the box are summed, but a part that is already
// periodic counts once.
void truncation_choose_images(const Flow *flow, VorticityField *field, const double *times,
                              int count, Warnings *warnings);

// Warns if the box or a boundary removes over 1 % of the field, and returns whether it warned.
// `l1_norm` is the Σ|Γ| that is kept at `time`. A field that does not decay is meant to be
// truncated, and draws no warning.
bool truncation_check(const Flow *flow, const VorticityField *field, double time, double l1_norm,
                      Warnings *warnings);
