// Validation of the settings: tables of rules that refuse values out of range and incompatible
// options.
#pragma once

#include "scheme/method.h"

// Returns BAD_INPUT for the first rule that is broken, with a message that names the cure. Settings
// may still be unset. It is not collective.
Status check_settings(const Flow *flow, const Method *method, Error *error);
