// Where a field meets the edges of the box: what counts of it, and what is cut off. Not collective.
#pragma once

#include "base/warnings.h"
#include "flow/flow.h"

// Decides which periodic images of a field count, judging by its values at `count` times. If the
// box is wider than the period, all that it holds is summed, except what is periodic already.
void truncation_choose_images(const Flow *flow, VorticityField *field, const double *times,
                              int count, Warnings *warnings);

// Warns if the box or the wall cuts off over 1 % of a field whose Σ|Γ| within them is `mass` at
// `time`, and returns whether it did. A field that goes on without end is meant to be cut.
bool truncation_check(const Flow *flow, const VorticityField *field, double time, double mass,
                      Warnings *warnings);
