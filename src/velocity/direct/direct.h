// The sum over all pairs. Every rank gathers all the sources, and sums them at its own targets.
#pragma once

#include "velocity/evaluator.h"

extern const Evaluator DIRECT;
