// What a user can choose about the Biot-Savart sum. Each list of names ends with NULL.
#pragma once

typedef enum { KERNEL_DEFAULT, KERNEL_PAPER, KERNEL_IMAGE } Kernel;
typedef enum { EVALUATOR_AUTO, EVALUATOR_DIRECT, EVALUATOR_FMM, EVALUATOR_MESH } Evaluator;

extern const char *const KERNEL_NAMES[], *const EVALUATOR_NAMES[];
