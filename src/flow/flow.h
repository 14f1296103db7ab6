// The problem: ∂t ω + u·∇ω = νΔω + G in a domain, with no slip on its boundary.
#pragma once

#include "geometry/domain.h"
#include "input/field.h"
#include "input/vortex_list.h"

// Borrows all that it points to.
typedef struct {
    double nu, t_end;
    Domain domain;
    Bounds box;             // where omega0 and the source lie; all 0 if it was not given
    Field omega0, source;   // of (x1, x2) and of (x1, x2, t)
    Field stream, theta;    // U(t) far from the wall; θ(x1, t) for `-wall given`
    const Vortex *vortices; // initial vorticity as points, the same list on every rank
    int64_t vortex_count;
} Flow;

static inline bool flow_has_box(const Flow *flow) {
    return bounds_height(flow->box) > 0;
}

// √(νT), the distance over which vorticity diffuses in the whole run.
static inline double flow_diffusion_length(const Flow *flow) {
    return sqrt(flow->nu * flow->t_end);
}
