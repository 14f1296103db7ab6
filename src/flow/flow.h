// The definition of the physical problem: the vorticity equation ∂t ω + u·∇ω = νΔω + G in a domain
// with no slip on its boundary, with its initial state, source and free stream. Nothing here is
// collective.
#pragma once

#include "flow/input_signals.h"
#include "flow/vorticity_field.h"
#include "geometry/patches.h"
#include "input/vortex_list.h"

// The velocity of the fluid on a boundary patch. A component that is absent is 0.
typedef struct {
    Field component[2];
} PatchVelocity;

// A flow borrows all that it points to.
typedef struct {
    double nu, t_end;
    Domain domain;
    Bounds box;                    // holds omega0 and the source; all 0 if it was not given
    VorticityField omega0, source; // ω0(x1, x2) and G(x1, x2, t)
    Field stream[2];               // U(t), far from the boundary
    bool stream_is_zero[2];        // that component was given as 0, and so its field is absent
    Field wall_velocity[2];        // along the boundaries; the set-up gives it to every patch
    Field theta;                   // θ(x1, t) for `-wall given`
    const Vortex *vortices;        // initial vorticity as points, the same list on every rank
    int64_t vortex_count;
    // The set-up may sample the fields coarsely, since ones like them have had no small feature.
    bool is_smooth;
    int scan_points; // in time, for each signal of a smooth flow

    // The set-up fills in the rest.
    Complex initial_stream; // the uniform part of the initial velocity, unless `stream` is given
    bool force_drives_stream[2]; // the force has a uniform part, and `stream` is not given
    double source_peak_time;     // when the source is strongest
    double expected_energy;      // roughly the most that the source will give
    const InputSignals *input_signals;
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

// Returns how many of `count` samples the set-up takes in a search.
static inline int flow_search_count(const Flow *flow, int count) {
    return flow->is_smooth ? (count + 63) / 64 : count;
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

// Replaces the flow's solids and surfaces by others that have the same patches.
void flow_set_geometry(Flow *flow, const Solids *solids, const Surfaces *surfaces);

// If the fluid is above the wall, marks the fields that are set so far to be read as their mirror
// images.
void flow_mirror_fields(Flow *flow);

// √(νT), the distance over which vorticity diffuses in the whole run.
static inline double flow_diffusion_length(const Flow *flow) {
    return sqrt(flow->nu * flow->t_end);
}

// The box, clipped to one period if it is wider.
Bounds box_bounds(const Flow *flow);

// The uniform part of one component of a velocity or a force, which has no curl. With a period it
// is the mean along the bottom of the box, averaged with that along the top if there is no wall.
// Without a period it is the limit far below the box, or 0 if there is none.
double flow_uniform_part(const Flow *flow, const VorticityField *field, int axis, double t,
                         Error *error);
