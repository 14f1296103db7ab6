#include "scheme/motion.h"

#include <string.h>

#include "base/cost_model.h"
#include "scheme/increments.h"
#include "scheme/paper/label.h"

enum { BLOCK = INCREMENT_CHUNK };
_Static_assert((int)BLOCK <= (int)MAX_MOVES, "the boundaries take a block at a time");

static void absorb(const Particles *from, Range range, const double *chances, Particles *to) {
    for (int64_t i = range.first; i < range.first + range.count; i++) {
        const bool absorbed = !from->label || label_is_absorbed(from->label[i]);
        to->gamma[i] = from->gamma[i] * (absorbed ? chances[i - range.first] : 1);
    }
}

// Moves one block. Returns the longest drift, or infinity if any is not finite.
HOT_LOOP static double advance_block(const Motion *motion, const Particles *from, Range range,
                                     const Normals *normals, Particles *to) {
    const Population *population = motion->population;
    const double diffusion = population->diffusivity * motion->lengths.dt,
                 spread = sqrt(2 * diffusion);
    const double period = population->context->flow->domain.period;
    const double *x1 = from->x1 + range.first, *x2 = from->x2 + range.first;
    double drift1[BLOCK], drift2[BLOCK], next1[BLOCK], next2[BLOCK], chances[BLOCK];
    motion->drift(from, range, motion->lengths, drift1, drift2);
    for (int64_t i = 0; i < range.count; i++) {
        next1[i] = x1[i] + drift1[i] + spread * normals->xi1[i];
        next2[i] = x2[i] + drift2[i] + spread * normals->xi2[i];
    }
    bool ends_beside[BLOCK];
    const Moves moves = {(int)range.count,
                         x1,
                         x2,
                         next1,
                         next2,
                         from->gamma + range.first,
                         from->u1 + range.first,
                         from->u2 + range.first,
                         motion->set == SHEET && !from->last_u};
    if (conditions_absorb(population->conditions, moves, diffusion, chances, ends_beside)) {
        absorb(from, range, chances, to);
        for (int64_t i = 0; to->changes && i < 2 * range.count; i++)
            to->changes[2 * range.first + i] |= ends_beside[i / 2] * BESIDE_BOUNDARY;
    } else if (to != from) {
        memcpy(to->gamma + range.first, from->gamma + range.first,
               (size_t)range.count * sizeof(double));
    }
    for (int64_t i = 0; i < range.count; i++)
        to->x1[range.first + i] = wrap(next1[i], period);
    memcpy(to->x2 + range.first, next2, (size_t)range.count * sizeof *next2);
    for (int64_t i = 0; i < range.count; i++)
        drift1[i] = fabs(drift1[i]) + fabs(drift2[i]);
    return span_of(drift1, range.count).high;
}

// Detects a blow-up: no stable step carries a particle several times across the flow.
static void check_drift(const StepContext *context, double longest, double dt) {
    const Flow *flow = context->flow;
    const double time = context->counters->time;
    const double size = bounds_width(flow->box) + bounds_height(flow->box) + context->method->blob +
                        flow_diffusion_length(flow) + cabs(present_stream(context)) * dt;
    if (longest <= 5 * size) return;
    fail(&context->comm->error, FAILED,
         "the run blew up at t = %g: a particle moved %.3g in one step, in a flow %.3g across; "
         "use a smaller -dt or a larger -blob%s",
         time, longest, size, context->method->wall == WALL_PRINTED ? ", or -wall noslip" : "");
}

void motion_advance(const Motion *motion, const Particles *from, Particles *to) {
    const StepContext *context = motion->population->context;
    Comm *comm = context->comm;
    const int64_t count = from->count;
    if (count == 0 || particles_resize(to, count, &comm->error) != OK) {
        to->count = 0;
        return;
    }
    const Increments increments =
        increments_of(motion->population, motion->lengths.dt, motion->set, from);
    double longest = 0;
    for (int64_t first = -(from->first % BLOCK); first < count; first += BLOCK) {
        const Range range = range_intersect((Range){first, BLOCK}, (Range){0, count});
        Normals normals;
        increments_draw(&increments, range, &normals);
        longest = max(longest, advance_block(motion, from, range, &normals, to));
    }
    comm_log_work(comm, (increments.kind == NOISE_INDEPENDENT ? WORK_MOVE_INDEPENDENT_PER_PARTICLE
                                                              : WORK_MOVE_PER_PARTICLE) *
                            (double)count);
    check_drift(context, longest, motion->lengths.dt);
}
