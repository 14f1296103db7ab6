// A run of many replicas, which writes their means and standard errors.
#pragma once

#include "driver/context.h"

// Returns OK also when it has stopped early, which `finished` tells.
Status run_ensemble(Run *run, bool *finished);
