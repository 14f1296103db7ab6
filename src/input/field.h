// A function of place and time, whether a formula, a grid or a caller's function gives it.
#pragma once

#include <stdbool.h>

// Without `at` it is absent, and zero. All that follows `name` is known only of formulas and grids.
typedef struct Field {
    double (*at)(double x1, double x2, double t, void *context);
    void *context;
    bool steady;            // known not to depend on t
    const char *name;       // what messages call it, such as "-source"
    bool constant_along[2]; // known not to depend on x1, and on x2
    bool is_total;          // it may be evaluated anywhere, even outside the box and the fluid

    // The parts of its formula that depend on t alone. They show when it changes, wherever it does.
    const struct Field *time_factors;
    int time_factor_count;
    bool is_separable; // it is a sum of fixed shapes, each times one of those or a constant

    double mirror; // if not 0: it is read at -x2, and multiplied by this
} Field;

static inline double field_at(const Field *field, double x1, double x2, double t) {
    if (!field->at) return 0;
    return field->mirror == 0 ? field->at(x1, x2, t, field->context)
                              : field->mirror * field->at(x1, 0 - x2, t, field->context);
}

// `axis` is 0 for x1, and 1 for x2.
static inline bool field_varies_along(const Field *field, int axis) {
    return field->at && !field->constant_along[axis];
}

static inline bool field_varies_in_time(const Field *field) {
    return field->at && !field->steady;
}
