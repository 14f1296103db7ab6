// Runs a job of one replica, from t = 0 or from a checkpoint, and writes each frame as it goes.
#pragma once

#include "driver/context.h"

// It is collective. It also returns OK after stopping early, in which case `finished` is false.
Status run_single(RunContext *run, bool *finished);
