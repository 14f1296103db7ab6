// Rounding by adding a large number, and telling NaN from numbers, need IEEE arithmetic as written.
#pragma once

#include "base/error.h"

// Fails if the compiler has taken that away. Not collective.
Status ieee_check(Error *error);
