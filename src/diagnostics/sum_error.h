// Measures the true error of the fast velocity sum, against direct summation in double precision at
// a sample of the particles.
#pragma once

#include "scheme/solution.h"

// Computes the relative L2 error over the sample. It is collective.
Status measure_sum_error(const Solution *solution, double *relative_error);
