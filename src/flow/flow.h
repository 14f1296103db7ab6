// The problem: ∂t ω + u·∇ω = νΔω + G in a domain, with no slip on its boundary.
#pragma once

#include "flow/timeline.h"
#include "flow/vorticity_field.h"
#include "geometry/patches.h"
#include "input/vortex_list.h"

// The velocity of the fluid on a boundary patch. A component that is absent is 0.
typedef struct {
    Field component[2];
} PatchVelocity;

// Borrows all that it points to.
typedef struct {
    double nu, t_end;
    Domain domain;
    Bounds box;                    // where omega0 and the source lie; all 0 if it was not given
    VorticityField omega0, source; // of (x1, x2) and of (x1, x2, t)
    Field stream[2];               // U(t), far from the boundary
    Field wall_velocity[2];        // along the boundaries; the set-up gives it to every patch
    Field theta;                   // θ(x1, t) for `-wall given`
    const Vortex *vortices;        // initial vorticity as points, the same list on every rank
    int64_t vortex_count;

    // The set-up fills in the rest.
    Complex initial_stream; // the uniform part of the initial velocity, unless `stream` is given
    bool force_drives_stream[2]; // the force has a uniform part, and `stream` is not given
    double source_peak_time;     // when the source is strongest
    double expected_energy;      // roughly the most that the source will give
    const Timeline *timeline;
    const Surfaces *surfaces; // NULL in a half plane
    const Patches *patches;
    const PatchVelocity *patch_velocity; // one for each patch
} Flow;

static inline bool flow_has_box(const Flow *flow) {
    return bounds_height(flow->box) > 0;
}

static inline bool vector_exists(const Field vector[2]) {
    return vector[0].at || vector[1].at;
}

// The velocity on the flat wall, which the flow must have.
static inline const Field *flow_flat_wall_velocity(const Flow *flow) {
    return flow->patch_velocity[flow->patches->flat_wall].component;
}

static inline bool flow_has_stream(const Flow *flow) {
    return vector_exists(flow->stream) || flow->initial_stream != 0 ||
           flow->force_drives_stream[0] || flow->force_drives_stream[1];
}

// The stream as it is given, without what the uniform parts add.
static inline Complex flow_given_stream(const Flow *flow, double t) {
    return complex_of(field_at(&flow->stream[0], 0, 0, t), field_at(&flow->stream[1], 0, 0, t));
}

// Whether the user gives any vorticity, at the start or later.
static inline bool flow_has_vorticity(const Flow *flow) {
    return vorticity_exists(&flow->omega0) || vorticity_exists(&flow->source) ||
           flow->vortex_count > 0;
}

// Has the flow use other solids and surfaces, with the same patches, in place of those that it has.
void flow_set_geometry(Flow *flow, const Solids *solids, const Surfaces *surfaces);

// For a flow above the wall: has the fields that are set so far read as their mirror images.
void flow_mirror_fields(Flow *flow);

// √(νT), the distance over which vorticity diffuses in the whole run.
static inline double flow_diffusion_length(const Flow *flow) {
    return sqrt(flow->nu * flow->t_end);
}

// The box, cut down to one period if it is wider.
Bounds box_bounds(const Flow *flow);

// The uniform part of one component of a velocity or a force, which its curl does not show. With a
// period it is the mean at the bottom of the box, and at its top too if there is no wall. Without,
// it is the value far below, if that settles.
double flow_uniform_part(const Flow *flow, const VorticityField *field, int axis, double t,
                         Error *error);
