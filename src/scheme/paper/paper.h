// Schemes 1 and 2 of Qian, Qiu, Zhao and Wu (arXiv:2208.13233): Monte Carlo random vortex methods
// that seed particles and their mirror twins on a lattice. They differ only in their noise.
#pragma once

#include "scheme/scheme.h"

extern const Scheme PAPER;
