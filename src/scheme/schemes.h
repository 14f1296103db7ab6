// The table of schemes, indexed by SchemeChoice.
#pragma once

#include "scheme/scheme.h"

extern const Scheme *const SCHEMES[SCHEME_COUNT];

// The values of -scheme, in the same order and terminated by NULL.
extern const char *const SCHEME_NAMES[];
