#include "boundary/far_field.h"

#include "velocity/images.h"

typedef struct {
    Condition condition;
    const Flow *flow;
    double length;
    Induction *induction;
    double circulation; // of the particles that were kept, before they were resampled
} FarField;

// Resampling and emission round the circulation to an integer number of particles. A flat wall's
// own sheet makes up for the rounding error. Without a flat wall, the far wake does.
static bool restores_circulation(const FarField *self) {
    return self->induction->zone.length > 0 && !domain_has_wall(&self->flow->domain);
}

// Returns the region in which a plate's wake is kept. It always includes the box.
static Bounds region_behind_plate(const FarField *self) {
    const Flow *flow = self->flow;
    const Domain *domain = &flow->domain;
    if (!domain_has_plate(domain) || domain->period > 0 || flow->surfaces) return EVERYWHERE;
    return (Bounds){min(domain->plate[0] - self->length, flow->box.low1),
                    max(domain->plate[1] + self->length, flow->box.high1), -INFINITY, INFINITY};
}

static Bounds truncate_wake(Condition *condition, Complex drift, Particles *particles) {
    FarField *self = (FarField *)condition;
    Induction *induction = self->induction;
    if (induction->zone.length > 0)
        wake_collect(induction->comm, &induction->wake, induction->zone, drift, particles);
    const Batch kept = as_sources(particles);
    if (restores_circulation(self))
        self->circulation = fluid_circulation(induction->comm, false, (Batches){&kept, 1});
    return region_behind_plate(self);
}

static Status update(Condition *condition, const BoundaryStep *step, const Cells *emitted) {
    const FarField *self = (FarField *)condition;
    if (!restores_circulation(self) || step->step == 0) return OK;
    double expected = self->circulation;
    for (int64_t c = 0; emitted && c < emitted->count; c++)
        expected += emitted->amount[c];
    wake_restore_circulation(
        &self->induction->wake,
        expected - fluid_circulation(self->induction->comm, false, batches_in(&step->particles)));
    return OK;
}

static Status follow_geometry(Condition *condition) {
    const FarField *self = (FarField *)condition;
    self->induction->zone = wake_zone(self->flow, self->length);
    return OK;
}

static Status serialize(Condition *condition, Archive *archive) {
    Induction *induction = ((FarField *)condition)->induction;
    if (induction->zone.length > 0) wake_serialize(&induction->wake, archive);
    return OK;
}

static void destroy(Condition *condition) {
    free(condition);
}

static const ConditionOps FAR_FIELD = {.truncate = truncate_wake,
                                       .update = update,
                                       .follow_geometry = follow_geometry,
                                       .serialize = serialize,
                                       .destroy = destroy};

Condition *far_field_create(const Flow *flow, double length, Induction *induction) {
    FarField *self = allocate(&induction->comm->error, 1, sizeof *self);
    if (!self) return NULL;
    *self = (FarField){{&FAR_FIELD}, flow, length, .induction = induction};
    return &self->condition;
}
