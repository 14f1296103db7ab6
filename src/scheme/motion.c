#include "scheme/motion.h"

#include "scheme/increments.h"
#include "wall/diffusion.h"

enum { BLOCK = INCREMENT_RUN };

typedef struct {
    double dt, nu_dt, period;
    double lead; // Adams-Bashforth: u + lead (u - last u) is the velocity at the middle of the step
} Stride;

// Returns the longest drift, or infinity if one is not finite.
HOT_LOOP static double advance_block(Stride stride, const Particles *from, int64_t first, int count,
                                     const Complex *normals, Particles *to) {
    double drift1[BLOCK], drift2[BLOCK], next2[BLOCK];
    const double *u1 = from->u1 + first, *u2 = from->u2 + first, *x2 = from->x2 + first;
    float *last = from->last_u ? from->last_u + 2 * first : NULL;
    for (int i = 0; !last && i < count; i++) {
        drift1[i] = stride.dt * u1[i];
        drift2[i] = stride.dt * u2[i];
    }
    for (int64_t i = 0; last && i < count; i++) {
        const double change1 = u1[i] - last[2 * i], change2 = u2[i] - last[2 * i + 1];
        drift1[i] = stride.dt * (u1[i] + stride.lead * (isnan(change1) ? 0 : change1));
        drift2[i] = stride.dt * (u2[i] + stride.lead * (isnan(change2) ? 0 : change2));
        last[2 * i] = (float)u1[i];
        last[2 * i + 1] = (float)u2[i];
    }
    const double spread = sqrt(2 * stride.nu_dt), *xi = (const double *)normals;
    double nearest = INFINITY;
#pragma omp simd reduction(min : nearest)
    for (int64_t i = 0; i < count; i++) {
        to->x1[first + i] =
            wrap(from->x1[first + i] + drift1[i] + spread * xi[2 * i], stride.period);
        next2[i] = x2[i] + drift2[i] + spread * xi[2 * i + 1];
        const double clearance = lesser(-x2[i], -next2[i]);
        nearest = clearance < nearest ? clearance : nearest;
    }
    const bool near_wall = nearest < 5 * sqrt(stride.nu_dt);
    for (int i = 0; (near_wall || to != from) && i < count; i++) {
        const bool absorbed = !from->label || label_is_absorbed(from->label[first + i]);
        to->gamma[first + i] =
            from->gamma[first + i] * (absorbed ? survival(x2[i], next2[i], stride.nu_dt) : 1);
    }
    for (int i = 0; i < count; i++)
        to->x2[first + i] = next2[i];
    return greater(span_magnitude(span_of(drift1, count)), span_magnitude(span_of(drift2, count)));
}

// No sound step carries a particle many times across the whole flow.
static Status check_drift(Solver *solver, double longest, double dt) {
    const Flow *flow = &solver->flow;
    const double time = solver->state.counters.time;
    const double size = flow->box.x1max - flow->box.x1min + flow->box.depth + solver->method.blob +
                        sqrt(flow->nu * flow->t_end) +
                        fabs(field_at(&flow->stream, 0, 0, time)) * dt;
    longest = team_max(solver->team, longest);
    if (longest <= 5 * size) return OK;
    return fail(
        &solver->team->error, FAILED,
        "the run blew up at t = %g: a particle moved %.3g in one step, in a flow %.3g across; "
        "use a smaller -dt or a larger -blob%s",
        time, longest, size, solver->method.wall == WALL_PRINTED ? ", or -wall noslip" : "");
}

Status motion_advance(Solver *solver, int set, double dt, Particles *to) {
    const Particles *from = solver_moving(solver, set);
    if (team_sum(solver->team, from->count) == 0) {
        to->count = 0;
        return OK;
    }
    particles_resize(to, from->count, &solver->team->error);
    Increments increments;
    TRY(increments_prepare(solver, set, &increments));
    const double last_dt = solver->state.counters.last_dt;
    const Stride stride = {dt, solver->flow.nu * dt, solver->flow.period,
                           last_dt > 0 ? dt / (2 * last_dt) : 0};
    double longest = 0;
    for (int64_t first = -(increments.halo.mine.first % BLOCK); first < from->count;
         first += BLOCK) {
        const Range run = range_meet((Range){first, BLOCK}, (Range){0, from->count});
        Complex normals[BLOCK];
        if (run.count > 0) increments_draw(&increments, run, normals);
        longest =
            greater(longest, advance_block(stride, from, run.first, (int)run.count, normals, to));
    }
    team_book_work(solver->team,
                   (increments.kind == NOISE_INDEPENDENT ? 300 : 120) * (double)from->count);
    return check_drift(solver, longest, dt);
}
