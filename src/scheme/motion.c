#include "scheme/motion.h"

#include <string.h>

#include "base/cost_model.h"
#include "scheme/increments.h"
#include "scheme/paper/label.h"

enum { BLOCK = INCREMENT_RUN };
_Static_assert((int)BLOCK <= (int)MAX_MOVES, "the boundaries take a block at a time");

static void absorb(const Particles *from, Range run, const double *chances, Particles *to) {
    for (int64_t i = run.first; i < run.first + run.count; i++) {
        const bool absorbed = !from->label || label_is_absorbed(from->label[i]);
        to->gamma[i] = from->gamma[i] * (absorbed ? chances[i - run.first] : 1);
    }
}

// Returns the longest drift, or infinity if one is not finite.
HOT_LOOP static double advance_block(const Motion *motion, const Particles *from, Range run,
                                     const Normals *normals, Particles *to) {
    const Population *population = motion->population;
    const double diffusion = population->diffusivity * motion->lengths.dt,
                 spread = sqrt(2 * diffusion);
    const double period = population->context->flow->domain.period;
    const double *x1 = from->x1 + run.first, *x2 = from->x2 + run.first;
    double drift1[BLOCK], drift2[BLOCK], next1[BLOCK], next2[BLOCK], chances[BLOCK];
    motion->drift(from, run, motion->lengths, drift1, drift2);
    for (int64_t i = 0; i < run.count; i++) {
        next1[i] = x1[i] + drift1[i] + spread * normals->xi1[i];
        next2[i] = x2[i] + drift2[i] + spread * normals->xi2[i];
    }
    bool ends_beside[BLOCK];
    const Moves moves = {(int)run.count, x1, x2, next1, next2, from->gamma + run.first};
    if (conditions_absorb(population->conditions, moves, diffusion, chances, ends_beside)) {
        absorb(from, run, chances, to);
        for (int64_t i = 0; to->changes && i < 2 * run.count; i++)
            to->changes[2 * run.first + i] |= ends_beside[i / 2] * BESIDE_BOUNDARY;
    } else if (to != from) {
        memcpy(to->gamma + run.first, from->gamma + run.first, (size_t)run.count * sizeof(double));
    }
    for (int64_t i = 0; i < run.count; i++)
        to->x1[run.first + i] = wrap(next1[i], period);
    memcpy(to->x2 + run.first, next2, (size_t)run.count * sizeof *next2);
    for (int64_t i = 0; i < run.count; i++)
        drift1[i] = fabs(drift1[i]) + fabs(drift2[i]);
    return span_of(drift1, run.count).high;
}

// No sound step carries a particle many times across the whole flow.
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
        const Range run = range_intersect((Range){first, BLOCK}, (Range){0, count});
        Normals normals;
        increments_draw(&increments, run, &normals);
        longest = max(longest, advance_block(motion, from, run, &normals, to));
    }
    comm_log_work(comm, (increments.kind == NOISE_INDEPENDENT ? WORK_MOVE_INDEPENDENT_PER_PARTICLE
                                                              : WORK_MOVE_PER_PARTICLE) *
                            (double)count);
    check_drift(context, longest, motion->lengths.dt);
}
