// One step of the schedule, taken in as many of the solver's steps as the flow needs.
#pragma once

#include "diagnostics/monitor.h"
#include "scheme/solver.h"

// Steps to `time`, finely through any pulse or jump in the input. Collective.
Status advance_to(Solver *solver, Monitor *monitor, double time);
