#include "setup/wall_motion.h"

#include "boundary/surfaces/surface_speeds.h"
#include "flow/checked_evaluation.h"

enum { PIECES = 1024 };

// A normal velocity is tolerated up to these fractions of ∫|u| ds and of the boundary's length,
// because a formula such as x2 > 0.99 for a lid also covers a little of the side walls.
static const double MAX_NORMAL_FRACTION = 0.03, MAX_CROSSING_FRACTION = 0.05;

// Integrals along one boundary.
typedef struct {
    const Flow *flow;
    double time;
    WallMotion *motion;
    Error *error;
    // ∫ds, ∫|u| ds, ∫|u·n| ds, and the length on which u·n is significant.
    double length, speed, across, crossing_length;
    double max_normal; // greatest |u·n|
    Complex max_normal_place;
    double last, change;   // latest tangential velocity, and its total variation
    double relative_speed; // greatest speed relative to the stream
} BoundaryIntegrals;

static void integrate_line(BoundaryIntegrals *sums, Complex start, Complex end, int pieces) {
    const double length = cabs(end - start) / pieces;
    for (int i = 0; i < pieces; i++) {
        const Complex place = start + (end - start) * ((i + 0.5) / pieces);
        const Complex u = vector_checked(sums->flow->wall_velocity, place, sums->time, sums->error);
        const double speed = cabs(u), across = fabs(cross(end - start, u)) / cabs(end - start);
        const double along = dot(end - start, u) / cabs(end - start);
        sums->change += sums->length > 0 ? fabs(along - sums->last) : 0;
        sums->last = along;
        sums->length += length;
        sums->speed += speed * length;
        sums->across += across * length;
        sums->crossing_length += across > 0.02 * speed ? length : 0;
        sums->relative_speed =
            max(sums->relative_speed, cabs(u - flow_given_stream(sums->flow, sums->time)));
        if (across > sums->max_normal) sums->max_normal = across, sums->max_normal_place = place;
        if (speed > sums->motion->speed)
            *sums->motion = (WallMotion){speed, place, sums->motion->length};
    }
}

// Updates the length scale from a finished boundary, and refuses a velocity that crosses it.
static Status check_tangential(const BoundaryIntegrals *sums, const char *name) {
    const double mean_speed = sums->speed / sums->length;
    if (sums->change > 0.1 * sums->motion->speed)
        sums->motion->length = min(sums->motion->length, sums->speed / sums->change);
    if (sums->max_normal <= max(0.02 * mean_speed, 1e-4 * sums->motion->speed) ||
        (sums->across <= MAX_NORMAL_FRACTION * sums->speed &&
         sums->crossing_length <= MAX_CROSSING_FRACTION * sums->length))
        return sums->error->status;
    return fail(sums->error, BAD_INPUT,
                "-wall_u1/-wall_u2 is not tangent to %s: it crosses it at %.3g at (%.4g, %.4g), t "
                "= %g; make it run along "
                "the boundary, or make it 0 there with a factor such as (x2>1)",
                name, sums->max_normal, creal(sums->max_normal_place),
                domain_side(&sums->flow->domain) * cimag(sums->max_normal_place), sums->time);
}

// A short segment approximates a curve, and is tangent to it only at its midpoint.
static Status integrate_outline(BoundaryIntegrals sums, const Solids *solids, int index) {
    const Outline *outline = &solids->outline[index];
    const double perimeter = outline_length(outline);
    for (int64_t i = 0; i < outline->count; i++) {
        const Complex start = outline->point[i], end = outline->point[(i + 1) % outline->count];
        const double fraction = cabs(end - start) / perimeter;
        integrate_line(&sums, start, end, fraction < 1. / 30 ? 1 : (int)(fraction * PIECES));
    }
    return check_tangential(&sums, solids_name(solids, index).text);
}

static Status integrate_wall(BoundaryIntegrals sums, double x2) {
    const Domain *domain = &sums.flow->domain;
    const Bounds box = sums.flow->box;
    const Bounds along =
        domain_has_plate(domain)
            ? (Bounds){domain->plate[0], domain->plate[1], 0, 0}
            : domain_period_over(domain, bounds_expand(box, 8 * bounds_extent(box), 0));
    integrate_line(&sums, complex_of(along.low1, x2), complex_of(along.high1, x2), PIECES);
    TRY(check_tangential(&sums, x2 < 0 ? "the second wall" : "the wall"));
    if (!domain_has_endless_wall(domain) || sums.relative_speed <= 1e-6 * sums.motion->speed)
        return OK;
    return fail(sums.error, BAD_INPUT,
                "an endless open wall that does not move with the stream needs endless vorticity; "
                "give -period or -plate, "
                "or make -wall_u1 equal to -stream on the wall");
}

Status wall_motion_analyse(const Flow *flow, double time, WallMotion *motion, Error *error) {
    const Domain *domain = &flow->domain;
    const BoundaryIntegrals sums = {.flow = flow, .time = time, .motion = motion, .error = error};
    for (int s = 0; domain->solids && s < domain->solids->count; s++)
        TRY(integrate_outline(sums, domain->solids, s));
    if (domain->channel > 0) TRY(integrate_wall(sums, -domain->channel));
    return domain_has_wall(domain) ? integrate_wall(sums, 0) : OK;
}

// The speed jumps where it changes by this fraction of its greatest value from one panel to the
// next.
static const double MIN_JUMP = 0.2;

void wall_motion_mark_jumps(const Flow *flow, double width, Surfaces *surfaces, Error *error) {
    enum { TIMES = 16 };
    if (!vector_exists(flow->wall_velocity)) return;
    const Segments *panels = &surfaces->panels;
    double *speeds = allocate(error, panels->count, sizeof *speeds);
    for (int i = 0; speeds && i < TIMES; i++) {
        for (int64_t p = 0; p < panels->count; p++)
            speeds[p] = mean_tangential(&panels->segment[p], flow->wall_velocity,
                                        (i + 0.5) * flow->t_end / TIMES, error);
        const double least = MIN_JUMP * span_magnitude(span_of(speeds, panels->count));
        for (int64_t p = 0; p < panels->count; p++)
            if (fabs(speeds[p] - speeds[panels->segment[p].previous]) > least)
                surfaces_mark_corner(surfaces, p, width);
    }
    free(speeds);
}
