// The paper's schemes 1 and 2. They differ only in their noise.
#pragma once

#include "scheme/scheme.h"

extern const Scheme PAPER;
