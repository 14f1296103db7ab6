// A run of one replica, which writes its frames as it goes.
#pragma once

#include "driver/context.h"

// Returns OK also when it has stopped early, which `finished` tells.
Status run_single(Run *run, bool *finished);
