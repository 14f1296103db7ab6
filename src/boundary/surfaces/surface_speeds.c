#include "boundary/surfaces/surface_speeds.h"

#include "flow/checked_evaluation.h"

static bool is_unsteady(const Field velocity[2]) {
    return field_varies_in_time(&velocity[0]) || field_varies_in_time(&velocity[1]);
}

// Returns whether the velocity on any of the surfaces' patches passes a test.
static bool any_velocity(const Flow *flow, bool (*test)(const Field velocity[2])) {
    const Patches *patches = flow->patches;
    for (int p = 0; p < patches->count; p++)
        if (p != patches->flat_wall && test(flow->patch_velocity[p].component)) return true;
    return false;
}

bool surfaces_slide(const Flow *flow) {
    return any_velocity(flow, vector_exists);
}

double mean_tangential(const Segment *panel, const Field vector[2], double time, Error *error) {
    return dot(panel->tangent, vector_checked(vector, gauss_point(panel, 0), time, error) +
                                   vector_checked(vector, gauss_point(panel, 1), time, error)) /
           2;
}

Status surface_speeds_update(Comm *comm, const Flow *flow, double time, SurfaceSpeeds *speeds) {
    if (!any_velocity(flow, is_unsteady)) time = 0;
    if (!surfaces_slide(flow) || time == speeds->time) return OK;
    const Segments *panels = &flow->surfaces->panels;
    for (int64_t p = 0; p < panels->count; p++) {
        const Field *velocity = flow->patch_velocity[flow->patches->of_panel[p]].component;
        speeds->of_panel[p] = mean_tangential(&panels->segment[p], velocity, time, &comm->error);
    }
    speeds->time = time;
    return comm_check_error(comm);
}
