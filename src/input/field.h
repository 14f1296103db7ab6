// A scalar field f(x1, x2, t), evaluated through a callback. A formula, an interpolated grid or a
// library user's function may be behind it.
#pragma once

#include <stdbool.h>

// A field whose `at` is NULL is absent, and evaluates to zero. A Field borrows all that it points
// to. The members after `name` are set only for formulas and grids.
typedef struct Field {
    double (*at)(double x1, double x2, double t, void *context);
    void *context;
    bool steady;            // known not to depend on t
    const char *name;       // its name in messages, such as "-source"
    bool constant_along[2]; // known not to depend on x1, and on x2, respectively
    bool is_total;          // it is defined everywhere, even outside the box and the fluid

    // The subexpressions of its formula that depend on t alone. Sampling them shows when the field
    // changes, without a search in space.
    const struct Field *time_factors;
    int time_factor_count;
    bool is_separable; // it is a sum of terms g(x1, x2), each times a time factor or a constant

    double mirror; // if not 0, the field's value is mirror * at(x1, -x2, t)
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
