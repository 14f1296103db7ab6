// The head H = p + |u|²/2, taken as 0 in the solids, obeys ΔH = ∇·S with S = u × ω in the fluid and
// S = H n - νθ t on the surfaces. So at a point x inside a body
//
//   0 = H(far) + ∫ (x - y)·S / 2π|x - y|²,
//
// in which a constant H on that body counts as -H, and one on another body not at all.
#include "diagnostics/far_pressure.h"

#include "velocity/point_stats.h"

bool far_pressure_is_known(const Flow *flow) {
    const Domain *domain = &flow->domain;
    return domain->solids && !domain_has_wall(domain) && !domain_has_enclosure(domain) &&
           domain->period == 0 && !vector_exists(flow->source.vector) && !flow->source.density.at;
}

// Returns the point deepest inside a body, among trial points along its panels' normals.
static Complex point_inside(const Flow *flow, int body, double *depth) {
    const Range own = flow->surfaces->surface[body].panels;
    const double size = solids_size(flow->domain.solids, body);
    Complex deepest = 0;
    *depth = 0;
    for (int64_t p = own.first; p < own.first + own.count; p += own.count / 16)
        for (int halvings = 1; halvings < 24 && ldexp(size, -halvings) > *depth; halvings++) {
            const Segment *panel = &flow->surfaces->panels.segment[p];
            const double step = ldexp(size, -halvings);
            const Complex point = segment_middle(panel) - step * segment_normal(panel);
            const double distance = -domain_distance(&flow->domain, creal(point), cimag(point));
            if (distance > max(*depth, step / 2)) *depth = distance, deepest = point;
        }
    return deepest;
}

static double of_surfaces(const Solution *solution, const double *pressure, Complex x) {
    const Flow *flow = solution->context->flow;
    const WallState *state = &solution->boundaries->surfaces;
    double sum = 0;
    for (int64_t p = 0; p < flow->surfaces->panels.count; p++) {
        const Segment *panel = &flow->surfaces->panels.segment[p];
        sum -= (pressure[p] + square(state->history[p].speed) / 2) *
                   angle_between(panel->start - x, panel->end - x) +
               flow->nu * state->theta[p] * log(cabs(panel->start - x) / cabs(panel->end - x));
    }
    return sum / (2 * PI);
}

static double of_vortex(Complex x, double x1, double x2, Complex u) {
    const Complex apart = x - complex_of(x1, x2);
    return cross(apart, u) / (2 * PI * modulus_squared(apart));
}

// The particles' part of the integral, summed in fixed point. `bound` is at least the sum of the
// terms' magnitudes.
static double of_particles(Comm *comm, const Batch *batches, double bound, Complex x) {
    const double scale = fixed_point_scale(bound);
    int64_t sum = 0;
    for (const Batch *b = batches; b < batches + SET_COUNT; b++)
        for (int64_t i = 0; i < b->count; i++)
            sum += (int64_t)nearest_integer(
                scale * b->gamma[i] *
                of_vortex(x, b->x1[i], b->x2[i], complex_of(b->u1[i], b->u2[i])));
    return (double)comm_sum(comm, sum) / scale;
}

// An accelerating stream has the pressure -dU/dt·x.
static double far_head(const Solution *solution, Complex x) {
    const Flow *flow = solution->context->flow;
    const Counters *now = solution->context->counters;
    const Complex stream = present_stream(solution->context);
    const double interval = 1e-4 * now->last_dt;
    const Complex rate =
        (flow_given_stream(flow, now->time) - flow_given_stream(flow, now->time - interval)) /
        interval;
    const Wake *wake = &solution->boundaries->induction.wake;
    double head = modulus_squared(stream) / 2 - dot(rate, x);
    for (int64_t i = 0; i < (int64_t)wake->count; i++)
        head += wake->gamma[i] * of_vortex(x, wake->x1[i], wake->x2[i], stream);
    return head;
}

Status far_pressure_apply(const Solution *solution, Buffer *velocities, double *pressure) {
    Comm *comm = solution->context->comm;
    const Flow *flow = solution->context->flow;
    const Surfaces *surfaces = flow->surfaces;
    const int64_t count = solution->vorticity[CARRIED].count + solution->vorticity[SHEET].count;
    double *storage = buffer_reserve(&comm->error, velocities, 2 * count + surfaces->count,
                                     sizeof *storage),
           *u = storage;
    TRY(comm_check_error(comm));
    Batch batches[SET_COUNT];
    for (int s = 0; s < SET_COUNT; u += 2 * batches[s++].count) {
        batches[s] = solution->vorticity[s];
        batches[s].u1 = u, batches[s].u2 = u + batches[s].count;
    }
    const BoundaryStep step = solution_step(solution);
    MeshShape shape = step.mesh;
    const SumRequest request = {.batches = {batches, SET_COUNT}, .shape = &shape};
    TRY(boundaries_velocity(solution->boundaries, request, step.time, step.stream));
    double bound;
    TRY(circulation_bound(comm, request.batches, &bound));
    bound *= comm_max(comm, span_magnitude(span_of(storage, 2 * count)));
    double *constants = storage + 2 * count;
    for (int body = 0; body < surfaces->count; body++) {
        double depth;
        const Complex x = point_inside(flow, body, &depth);
        constants[body] = depth > 0 ? far_head(solution, x) +
                                          of_particles(comm, batches, bound / depth, x) +
                                          of_surfaces(solution, pressure, x)
                                    : 0;
    }
    for (int64_t p = 0; p < surfaces->panels.count; p++)
        pressure[p] += constants[surfaces->panels.segment[p].loop];
    return OK;
}
