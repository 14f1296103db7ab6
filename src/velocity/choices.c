#include "velocity/choices.h"

#include <stddef.h>

const char *const KERNEL_NAMES[] = {"default", "paper", "image", "free", NULL};
const char *const EVALUATOR_NAMES[] = {"auto", "direct", "fmm", "mesh", NULL};
