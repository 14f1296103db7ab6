// A function of place and time, whether a formula, a grid or a caller's function gives it.
#pragma once

#include <stdbool.h>

// Without `at` it is absent, and zero.
typedef struct {
    double (*at)(double x1, double x2, double t, void *context);
    void *context;
    bool steady;            // known not to depend on t
    const char *name;       // what messages call it, such as "-source"
    bool constant_along[2]; // known not to depend on x1, and on x2
} Field;

static inline double field_at(const Field *field, double x1, double x2, double t) {
    return field->at ? field->at(x1, x2, t, field->context) : 0;
}
