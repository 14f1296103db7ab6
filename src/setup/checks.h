// Settings that are out of range, or do not go together.
#pragma once

#include "scheme/method.h"

// Refuses them (BAD_INPUT), with the cure. Choices may still be open. Not collective.
Status check_settings(const Flow *flow, const Method *method, Error *error);
