#include "setup/wall_motion.h"

#include "flow/sampling.h"

enum { PIECES = 1024 };

// A normal velocity is tolerated up to these fractions of ∫|u| ds and of the boundary's length,
// because a formula such as x2 > 0.99 for a lid also covers a little of the side walls.
static const double MAX_ACROSS = 0.03, MAX_LENGTH = 0.05;

// Integrals along one boundary.
typedef struct {
    const Flow *flow;
    double time;
    WallMotion *motion;
    Error *error;
    // ∫ds, ∫|u| ds, ∫|u·n| ds, and the length on which u·n is significant.
    double length, speed, across, crossing_length;
    double worst; // greatest |u·n|
    Complex worst_place;
    double last, change; // latest tangential velocity, and its total variation
    double lag;          // greatest speed relative to the stream
} Sweep;

static void sweep_line(Sweep *sweep, Complex start, Complex end, int pieces) {
    const double length = cabs(end - start) / pieces;
    for (int i = 0; i < pieces; i++) {
        const Complex place = start + (end - start) * ((i + 0.5) / pieces);
        const Complex u =
            vector_checked(sweep->flow->wall_velocity, place, sweep->time, sweep->error);
        const double speed = cabs(u), across = fabs(cross(end - start, u)) / cabs(end - start);
        const double along = dot(end - start, u) / cabs(end - start);
        sweep->change += sweep->length > 0 ? fabs(along - sweep->last) : 0;
        sweep->last = along;
        sweep->length += length;
        sweep->speed += speed * length;
        sweep->across += across * length;
        sweep->crossing_length += across > 0.02 * speed ? length : 0;
        sweep->lag = max(sweep->lag, cabs(u - flow_given_stream(sweep->flow, sweep->time)));
        if (across > sweep->worst) sweep->worst = across, sweep->worst_place = place;
        if (speed > sweep->motion->speed)
            *sweep->motion = (WallMotion){speed, place, sweep->motion->length};
    }
}

// Updates the length scale from a finished boundary, and refuses a velocity that crosses it.
static Status judge(const Sweep *sweep, const char *name) {
    const double mean_speed = sweep->speed / sweep->length;
    if (sweep->change > 0.1 * sweep->motion->speed)
        sweep->motion->length = min(sweep->motion->length, sweep->speed / sweep->change);
    if (sweep->worst <= max(0.02 * mean_speed, 1e-4 * sweep->motion->speed) ||
        (sweep->across <= MAX_ACROSS * sweep->speed &&
         sweep->crossing_length <= MAX_LENGTH * sweep->length))
        return sweep->error->status;
    return fail(sweep->error, BAD_INPUT,
                "-wall_u1/-wall_u2 is not tangent to %s: it crosses it at %.3g at (%.4g, %.4g), t "
                "= %g; make it run along "
                "the boundary, or make it 0 there with a factor such as (x2>1)",
                name, sweep->worst, creal(sweep->worst_place),
                domain_side(&sweep->flow->domain) * cimag(sweep->worst_place), sweep->time);
}

// A short segment approximates a curve, and is tangent to it only at its midpoint.
static Status sweep_outline(Sweep sweep, const Solids *solids, int index) {
    const Outline *outline = &solids->outline[index];
    const double perimeter = outline_length(outline);
    for (int64_t i = 0; i < outline->count; i++) {
        const Complex start = outline->point[i], end = outline->point[(i + 1) % outline->count];
        const double share = cabs(end - start) / perimeter;
        sweep_line(&sweep, start, end, share < 1. / 30 ? 1 : (int)(share * PIECES));
    }
    return judge(&sweep, solids_name(solids, index).text);
}

static Status sweep_wall(Sweep sweep, double x2) {
    const Domain *domain = &sweep.flow->domain;
    const Bounds box = sweep.flow->box;
    const Bounds along =
        domain_has_plate(domain)
            ? (Bounds){domain->plate[0], domain->plate[1], 0, 0}
            : domain_period_over(domain, bounds_expand(box, 8 * bounds_extent(box), 0));
    sweep_line(&sweep, complex_of(along.low1, x2), complex_of(along.high1, x2), PIECES);
    TRY(judge(&sweep, x2 < 0 ? "the second wall" : "the wall"));
    if (!domain_has_endless_wall(domain) || sweep.lag <= 1e-6 * sweep.motion->speed) return OK;
    return fail(sweep.error, BAD_INPUT,
                "an endless open wall that does not move with the stream needs endless vorticity; "
                "give -period or -plate, "
                "or make -wall_u1 equal to -stream on the wall");
}

Status wall_motion_survey(const Flow *flow, double time, WallMotion *motion, Error *error) {
    const Domain *domain = &flow->domain;
    const Sweep sweep = {.flow = flow, .time = time, .motion = motion, .error = error};
    for (int s = 0; domain->solids && s < domain->solids->count; s++)
        TRY(sweep_outline(sweep, domain->solids, s));
    if (domain->channel > 0) TRY(sweep_wall(sweep, -domain->channel));
    return domain_has_wall(domain) ? sweep_wall(sweep, 0) : OK;
}
