// What a user can choose about the Biot-Savart sum. Each list of names ends with NULL.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum { KERNEL_DEFAULT, KERNEL_PAPER, KERNEL_IMAGE, KERNEL_FREE } KernelChoice;
typedef enum {
    EVALUATOR_AUTO,
    EVALUATOR_DIRECT,
    EVALUATOR_FMM,
    EVALUATOR_MESH,
    EVALUATOR_COUNT
} EvaluatorChoice;

// All that one sum tells the next: the shape that the mesh has settled on. It starts as zeros.
typedef struct {
    int64_t refinement; // there are 2^(refinement/4) nodes to a blob radius
    int64_t columns, rows;
    bool is_checked; // the latest sum met the tolerance on a mesh; each step finds that anew
} MeshShape;

// How a sum was done. Two methods may both meet the tolerance, and yet differ by that much.
typedef struct {
    int64_t evaluator;  // an EvaluatorChoice, which is EVALUATOR_AUTO if there was nothing to sum
    int64_t refinement; // 0 without a mesh
} SumMethod;

extern const char *const KERNEL_NAMES[], *const EVALUATOR_NAMES[];
