// The adaptive fast multipole method.
#pragma once

#include "velocity/evaluator.h"

extern const Evaluator FMM;
