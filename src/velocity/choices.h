// The options of the Biot-Savart sum (the kernel and the evaluator), and the small records that
// describe how a sum was done.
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

// The resolution and size of the particle-mesh grid. It is the only state that one sum passes to
// the next, and is zero before the first.
typedef struct {
    int64_t refinement; // there are 2^(refinement/4) nodes to a blob radius
    int64_t columns, rows;
    bool is_checked; // the latest sum met the tolerance on a mesh; each step resets it
} MeshShape;

// The evaluator and resolution of a sum. Two methods that both meet the tolerance may still differ
// by that much.
typedef struct {
    int64_t evaluator;  // an EvaluatorChoice; EVALUATOR_AUTO if there was nothing to sum
    int64_t refinement; // as in MeshShape; 0 if no mesh was used
} SumMethod;

// The options' values, indexed by the enumerations. Each list ends with NULL.
extern const char *const KERNEL_NAMES[], *const EVALUATOR_NAMES[];
