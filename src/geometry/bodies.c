#include "geometry/bodies.h"

Status bodies_create(const Domain *reference, Bodies *bodies, Error *error) {
    *bodies = (Bodies){.body = allocate(error, reference->shapes.body_count, sizeof(Body))};
    if (!bodies->body) return error->status;
    bodies->count = reference->shapes.body_count;
    return OK;
}

void bodies_release(Bodies *bodies) {
    free(bodies->body);
    solids_release(&bodies->solids);
    surfaces_release(&bodies->surfaces);
    *bodies = (Bodies){0};
}

bool bodies_have_moved(const Bodies *bodies) {
    for (const Body *body = bodies->body; body < bodies->body + bodies->count; body++)
        if (body->pose.shift != 0 || body->pose.angle != 0) return true;
    return false;
}

static Complex rotation_of(Pose pose) {
    return complex_of(cos(pose.angle), sin(pose.angle));
}

// The shapes are in the user's frame, which may be the mirror image of the solver's.
static Status move_shape(const Outline *reference, Pose pose, double side, Outline *moved,
                         Error *error) {
    TRY(outline_allocate(moved, reference->count, error));
    memcpy(moved->point, reference->point, (size_t)reference->count * sizeof *moved->point);
    const Complex rotation = rotation_of(pose);
    outline_place(moved, side < 0 ? conj(rotation) : rotation,
                  side < 0 ? conj(pose.shift) : pose.shift);
    return OK;
}

static Status place_solids(const Domain *reference, Bodies *bodies, Error *error) {
    Outline *shapes = allocate(error, bodies->count, sizeof *shapes);
    if (!shapes) return error->status;
    for (int b = 0; b < bodies->count; b++)
        move_shape(&reference->shapes.bodies[b], bodies->body[b].pose, domain_side(reference),
                   &shapes[b], error);
    Domain moved = *reference;
    moved.shapes.bodies = shapes;
    solids_release(&bodies->solids);
    if (error->status == OK) domain_place_solids(&moved, &bodies->solids, error);
    for (int b = 0; b < bodies->count; b++)
        outline_release(&shapes[b]);
    free(shapes);
    return error->status;
}

static void *copy_of(const void *items, int64_t count, size_t size, Error *error) {
    void *copy = allocate(error, count, size);
    return copy ? memcpy(copy, items, (size_t)count * size) : NULL;
}

// A rigid motion keeps the panels' lengths, corners and curvatures.
static Status place_panels(const Surfaces *reference, Bodies *bodies, Error *error) {
    Surfaces *placed = &bodies->surfaces;
    const int64_t count = reference->panels.count;
    surfaces_release(placed);
    *placed = *reference;
    placed->surface = copy_of(reference->surface, reference->count, sizeof(Surface), error);
    placed->shape = copy_of(reference->shape, count, sizeof(PanelShape), error);
    placed->panels.segment = copy_of(reference->panels.segment, count, sizeof(Segment), error);
    placed->panels.boxes = NULL;
    if (!placed->panels.segment) return error->status;

    for (Segment *panel = placed->panels.segment; panel < placed->panels.segment + count; panel++) {
        if (panel->loop >= bodies->count) continue;
        const Pose pose = bodies->body[panel->loop].pose;
        const Complex rotation = rotation_of(pose);
        panel->start = times(rotation, panel->start) + pose.shift;
        panel->end = times(rotation, panel->end) + pose.shift;
        panel->tangent = times(rotation, panel->tangent);
    }
    return segments_index(&placed->panels, error);
}

Status bodies_place(const Domain *reference, const Surfaces *panels, Bodies *bodies, Error *error) {
    TRY(place_solids(reference, bodies, error));
    return place_panels(panels, bodies, error);
}
