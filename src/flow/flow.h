// The problem: fluid in x2 < 0 that sticks to the wall x2 = 0, with ∂t ω + u·∇ω = νΔω + G.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// A function of place and time. Without `at` it is absent, and zero.
typedef struct {
    double (*at)(double x1, double x2, double t, void *context);
    void *context;
    bool steady;      // known not to depend on t
    const char *name; // what messages call it, such as "-source"
} Field;

typedef struct {
    double x1, x2, circulation;
} Vortex;

// x1min <= x1 <= x1max and -depth <= x2 <= 0. A depth of 0 means that there is no box.
typedef struct {
    double x1min, x1max, depth;
} Box;

// Borrows all that it points to.
typedef struct {
    double nu, t_end;
    double period;          // 0: the wall is open
    double plate[2];        // no-slip only between these; equal: along the whole wall
    Box box;                // where omega0 and the source lie
    Field omega0, source;   // of (x1, x2) and of (x1, x2, t)
    Field stream, theta;    // U(t) far from the wall; θ(x1, t) for `-wall given`
    const Vortex *vortices; // initial vorticity as points, the same list on every rank
    int64_t vortex_count;
} Flow;

static inline double field_at(const Field *field, double x1, double x2, double t) {
    return field->at ? field->at(x1, x2, t, field->context) : 0;
}

static inline bool flow_has_plate(const Flow *flow) {
    return flow->plate[1] > flow->plate[0];
}
