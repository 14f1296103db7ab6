// Runs a Monte Carlo ensemble as a task farm, and writes the statistics over its replicas.
#pragma once

#include "driver/context.h"

// It is collective. It also returns OK after stopping early, in which case `finished` is false.
Status run_ensemble(RunContext *run, bool *finished);
