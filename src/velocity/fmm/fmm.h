// The adaptive fast multipole method (FMM) for the Biot-Savart sum, parallelised with locally
// essential trees.
//
// The points alone define one binary tree. Each rank owns some of its subtrees, receives their
// points, and imports what it needs of the other subtrees. Every target therefore meets the same
// sources in the same order on any number of ranks.
#pragma once

#include "velocity/evaluator.h"

extern const Evaluator FMM;
