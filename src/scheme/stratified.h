// The stratified scheme: the random vortex method with variance reduction by importance sampling,
// absorption at the wall, systematic resampling and antithetic increments.
#pragma once

#include "scheme/scheme.h"

extern const Scheme STRATIFIED;
