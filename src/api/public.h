// The public header, as the library's own sources include it. All else is compiled with hidden
// visibility, so the functions that it declares are the only ones that the library exports.
#pragma once

#include <mpi.h>

#pragma GCC visibility push(default)
#include "eddywalk.h"
#pragma GCC visibility pop
