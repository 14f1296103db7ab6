// A run-time check that the compiler has kept IEEE arithmetic as written. Rounding by adding a
// large constant and detecting NaN both depend on that.
#pragma once

#include "base/error.h"

// Fails if the build has fast-math optimisations. It is not collective.
Status ieee_check(Error *error);
