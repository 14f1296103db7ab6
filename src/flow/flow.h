// The problem: ∂t ω + u·∇ω = νΔω + G in a domain, with no slip on its boundary.
#pragma once

#include "flow/timeline.h"
#include "flow/vorticity_field.h"
#include "input/vortex_list.h"

// Borrows all that it points to.
typedef struct {
    double nu, t_end;
    Domain domain;
    Bounds box;                    // where omega0 and the source lie; all 0 if it was not given
    VorticityField omega0, source; // of (x1, x2) and of (x1, x2, t)
    Field stream, theta;           // U(t) far from the wall; θ(x1, t) for `-wall given`
    const Vortex *vortices;        // initial vorticity as points, the same list on every rank
    int64_t vortex_count;

    // The survey of the flow fills in the rest.
    double initial_stream;    // the uniform part of the initial velocity, unless `stream` is given
    bool force_drives_stream; // the force has a uniform part, and `stream` is not given
    double source_peak_time;  // when the source is strongest
    double expected_energy;   // roughly the most that the source will give
    const Timeline *timeline;
} Flow;

static inline bool flow_has_box(const Flow *flow) {
    return bounds_height(flow->box) > 0;
}

static inline bool flow_has_stream(const Flow *flow) {
    return flow->stream.at || flow->initial_stream != 0 || flow->force_drives_stream;
}

// √(νT), the distance over which vorticity diffuses in the whole run.
static inline double flow_diffusion_length(const Flow *flow) {
    return sqrt(flow->nu * flow->t_end);
}

// The box, cut down to one period if it is wider.
Bounds box_bounds(const Flow *flow);

// The uniform part of a velocity or a force along the wall, which its curl does not show. With a
// period it is the mean at the bottom of the box; without, the value far below, if that settles.
double flow_uniform_part(const Flow *flow, const VorticityField *field, double t, Error *error);
