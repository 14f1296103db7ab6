#include "setup/uniform_parts.h"

// The uniform part of one component of a velocity or a force.
typedef struct {
    const VorticityField *field;
    int axis;
    double speed;     // the greatest speed that it gives
    double by_stream; // what the given stream has gained by the same time
} UniformPart;

// Whether a uniform part along `axis` can move the fluid. Pressure balances it in an enclosure, and
// normal to a wall.
static bool can_drive(const Domain *domain, int axis) {
    return !domain_has_enclosure(domain) && (axis == 0 || !domain_has_wall(domain));
}

// Returns whether the uniform part must be carried as a stream, and adds its speed to the scales. A
// given -stream takes precedence, and the two should agree. In a channel the walls' circulations
// carry it.
static bool carries(const Flow *flow, UniformPart part, Scales *scales, Warnings *warnings) {
    const double others = scales->vorticity > 0 ? scales->vorticity * scales->length : 0,
                 speed = fabs(part.speed);
    const bool matters = speed > 0.01 * max(others, scales->stream),
               is_given = flow->stream[part.axis].at ||
                          (flow->stream_is_zero[part.axis] && flow->domain.channel == 0);
    const char *name = part.field->vector[part.axis].name, *stream = flow->stream[part.axis].name;
    if (is_given && matters &&
        fabs(part.speed - part.by_stream) > 0.02 * max(speed, scales->stream))
        warnings_add(warnings,
                     "%s has a uniform part that gives a speed of %.3g where %s has %.3g, and %s "
                     "holds; leave one of them out",
                     name, part.speed, stream, part.by_stream, stream);
    else if (domain_has_endless_wall(&flow->domain) && matters && !is_given)
        warnings_add(warnings,
                     "%s has a uniform part, which an endless open wall cannot carry, so it is "
                     "left out; give -period or -plate",
                     name);
    const bool is_carried =
        !is_given && !domain_has_endless_wall(&flow->domain) && speed > 1e-6 * others;
    if (is_carried && matters) scales->stream += speed;
    return is_carried && flow->domain.channel == 0;
}

void uniform_initial_part(Flow *flow, Scales *scales, Warnings *warnings, Error *error) {
    double carried[2] = {0};
    for (int axis = 0; axis < 2 && can_drive(&flow->domain, axis); axis++) {
        const UniformPart part = {&flow->omega0, axis,
                                  flow_uniform_part(flow, &flow->omega0, axis, 0, error),
                                  field_at(&flow->stream[axis], 0, 0, 0)};
        if (carries(flow, part, scales, warnings)) carried[axis] = part.speed;
    }
    flow->initial_stream = complex_of(carried[0], carried[1]);
}

// Integrates the uniform force in time. In a channel the speed is at most that of Poiseuille flow.
static UniformPart integrate_force(const Flow *flow, int axis, Error *error) {
    enum { TIMES = 512 };
    const Field *stream = &flow->stream[axis];
    const double dt = flow->t_end / TIMES;
    UniformPart part = {&flow->source, axis, 0, 0};
    double integral = 0, strongest = 0;
    for (int i = 0; i < TIMES; i++) {
        const double force = flow_uniform_part(flow, &flow->source, axis, (i + 0.5) * dt, error);
        integral += dt * force;
        strongest = max(strongest, fabs(force));
        if (fabs(integral) <= fabs(part.speed)) continue;
        part.speed = integral;
        part.by_stream = field_at(stream, 0, 0, (i + 1) * dt) - field_at(stream, 0, 0, 0);
    }
    if (flow->domain.channel > 0)
        part.speed =
            min(fabs(part.speed), strongest * square(flow->domain.channel) / (8 * flow->nu));
    return part;
}

void uniform_forced_part(Flow *flow, const double *times, const double *durations, int count,
                         Scales *scales, Warnings *warnings, Error *error) {
    for (int axis = 0; axis < 2 && can_drive(&flow->domain, axis); axis++) {
        UniformPart part = integrate_force(flow, axis, error);
        // Evenly spaced times may have missed a pulse.
        for (int i = 0; i < count && part.speed == 0; i++)
            part.speed =
                durations[i] * flow_uniform_part(flow, &flow->source, axis, times[i], error);
        flow->force_drives_stream[axis] = carries(flow, part, scales, warnings);
    }
}
