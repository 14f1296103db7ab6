#include "api/user_flow.h"

_Static_assert((int)EDDYWALK_FLUID_EVERYWHERE == (int)FLUID_EVERYWHERE &&
                   (int)EDDYWALK_FLUID_ABOVE == (int)FLUID_ABOVE,
               "a side is passed on as it is");

static Status copy_outline(const eddywalk_outline *given, bool may_be_absent, Outline *outline,
                           Error *error) {
    if (may_be_absent && given->count == 0) return OK;
    if (given->count < 3 || given->count > MAX_OUTLINE_POINTS || !given->x1 || !given->x2)
        return fail(error, BAD_INPUT, "an outline needs x1 and x2 of 3 to %d points",
                    MAX_OUTLINE_POINTS);
    TRY(outline_allocate(outline, given->count, error));
    for (int64_t i = 0; i < given->count; i++)
        outline->point[i] = complex_of(given->x1[i], given->x2[i]);
    return OK;
}

static Status read_domain(const eddywalk_setup *setup, UserShapes *shapes, Domain *domain,
                          Error *error) {
    const int bodies = setup->body_count;
    if (bodies < 0 || bodies > MAX_PANELS || (bodies > 0 && !setup->bodies) ||
        (unsigned)setup->fluid > EDDYWALK_FLUID_EVERYWHERE)
        return fail(
            error, BAD_INPUT,
            "give body_count outlines in bodies, and one of the EDDYWALK_FLUID values in fluid");
    shapes->outlines = allocate(error, bodies + 1, sizeof(Outline));
    if (!shapes->outlines) return error->status;
    for (shapes->count = 0; shapes->count <= bodies; shapes->count++) {
        const bool is_body = shapes->count < bodies;
        TRY(copy_outline(is_body ? &setup->bodies[shapes->count] : &setup->enclosure, !is_body,
                         &shapes->outlines[shapes->count], error));
    }
    *domain = (Domain){setup->period,
                       {setup->plate[0], setup->plate[1]},
                       (FluidSide)setup->fluid,
                       setup->channel,
                       {shapes->outlines, bodies, shapes->outlines[bodies]},
                       NULL};
    domain_choose_side(domain);
    return OK;
}

static Field field_of(const eddywalk_setup *setup, eddywalk_field at, const char *name) {
    return (Field){.at = at, .context = setup->context, .name = name};
}

Status user_flow_of(const eddywalk_setup *setup, UserShapes *shapes, Flow *flow, Error *error) {
    const bool has_force = setup->force_1 || setup->force_2,
               has_velocity = setup->u0_1 || setup->u0_2;
    *flow = (Flow){
        .nu = setup->nu,
        .t_end = setup->t_end,
        .box = {setup->box[0], setup->box[1], -setup->box[2], 0},
        .omega0 = {field_of(setup, setup->omega0, "omega0"),
                   {field_of(setup, setup->u0_1, "u0_1"), field_of(setup, setup->u0_2, "u0_2")},
                   .name = has_velocity ? "u0_1/u0_2" : "omega0"},
        .source = {field_of(setup, setup->source, "source"),
                   {field_of(setup, setup->force_1, "force_1"),
                    field_of(setup, setup->force_2, "force_2")},
                   .name = has_force ? "the force" : "source"},
        .stream = {field_of(setup, setup->stream, "stream"),
                   field_of(setup, setup->stream_2, "stream_2")},
        .wall_velocity = {field_of(setup, setup->wall_u1, "wall_u1"),
                          field_of(setup, setup->wall_u2, "wall_u2")}};
    flow->omega0.density.steady = flow->omega0.vector[0].steady = flow->omega0.vector[1].steady =
        true;
    if (has_velocity && setup->omega0)
        return fail(error, BAD_INPUT,
                    "u0_1 and u0_2 give omega0 already; keep only one form of the initial state");
    if (has_force && setup->source)
        return fail(error, BAD_INPUT, "the force gives the source already; keep only one of them");
    TRY(read_domain(setup, shapes, &flow->domain, error));
    if (setup->box_x2[0] != 0 || setup->box_x2[1] != 0)
        flow->box = domain_mirror(&flow->domain, (Bounds){setup->box[0], setup->box[1],
                                                          setup->box_x2[0], setup->box_x2[1]});
    else if (setup->box[2] != 0 && !domain_has_wall(&flow->domain))
        return fail(error, BAD_INPUT,
                    "there is no flat wall for the box's depth to start from; give box_x2");
    flow_mirror_fields(flow);
    return OK;
}

void user_shapes_release(UserShapes *shapes) {
    for (int i = 0; i < shapes->count; i++)
        outline_release(&shapes->outlines[i]);
    free(shapes->outlines);
}
