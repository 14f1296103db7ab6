// The true error of the velocity sum, sampled against a plain loop in double precision.
#pragma once

#include "scheme/solution.h"

// The relative L2 error at a sample of the particles. Collective.
Status measure_sum_error(const Solution *solution, double *relative_error);
