// The table of schemes.
#pragma once

#include "scheme/scheme.h"

extern const Scheme *const SCHEMES[SCHEME_COUNT];

// For -scheme, in the same order, and then NULL.
extern const char *const SCHEME_NAMES[];
