#include "setup/checks.h"

typedef struct {
    bool broken;
    const char *message;
} Rule;

static Status enforce(const Rule *rules, int count, Error *error) {
    for (int r = 0; r < count; r++)
        if (rules[r].broken) return fail(error, BAD_INPUT, "%s", rules[r].message);
    return OK;
}

static bool is_size(double value) {
    return value == 0 || (value > 1e-60 && value < 1e60);
}

static Status check_values(const Flow *flow, const Method *method, Error *error) {
    const double width = bounds_width(flow->box), depth = bounds_height(flow->box);
    const double *h = method->lattice_h;
    const Rule rules[] = {
        {!is_size(flow->nu) || flow->nu == 0, "-nu must be positive; give the kinematic viscosity"},
        {!is_size(flow->t_end) || flow->t_end == 0, "-t_end must be positive; give the end time"},
        {!is_size(flow->domain.period), "-period must be positive; leave it out for an open wall"},
        {!is_size(depth) || (depth > 0 && !(is_size(width) && width > 0)),
         "-box is empty; give x1min,x1max,depth with x1min < x1max and a positive depth"},
        {!is_size(plate_length(&flow->domain)), "-plate is empty; give a,b with a < b"},
        {!is_size(flow->domain.channel), "-channel must be positive; give its width"},
        {!is_size(method->dt) || !is_size(method->blob) || !is_size(method->wake),
         "-dt, -blob and -wake must be positive; leave them out to have them chosen"},
        {!(method->layer >= 0), "-layer must be positive, or inf"},
        {!(method->corner_refinement == 0 ||
           (method->corner_refinement >= 1 && method->corner_refinement <= 1024)),
         "-corner_refinement must lie between 1 and 1024"},
        {!(method->velocity_tol >= 0 && method->velocity_tol < 1),
         "-velocity_tol must lie between 0 and 1"},
        {method->particles < 0 || method->copies < 0, "-particles and -copies must be positive"},
        {!is_size(h[0]) || !is_size(h[1]) || !is_size(h[2]) ||
             (h[0] * h[1] * h[2] == 0 && h[0] + h[1] + h[2] > 0),
         "-lattice_h needs three positive spacings, h0,h1,h2"},
        {method->lattice_n[0] < 0 || method->lattice_n[1] < 0 || method->lattice_n[2] < 0,
         "-lattice_n needs three counts that are not negative, N0,N1,N2"},
    };
    return enforce(rules, COUNT_OF(rules), error);
}

static bool is_uniform(const Field *field) {
    return field->at && field->constant_along[0] && field->constant_along[1];
}

static Status check_geometry(const Flow *flow, const Method *method, Error *error) {
    const Domain *domain = &flow->domain;
    const bool has_wall = domain_has_wall(domain), is_plain = domain_is_half_plane(domain);
    const bool moves = vector_exists(flow->wall_velocity);
    const Rule rules[] = {
        {domain_has_enclosure(domain) && (has_wall || domain->period > 0),
         "-enclosure bounds the fluid by itself; leave out -period, -plate, -channel and -fluid"},
        {!has_wall && (domain->channel > 0 || domain_has_plate(domain)),
         "-channel and -plate need the flat wall; give -fluid below or -fluid above"},
        {domain->channel > 0 && domain->period == 0,
         "a channel is periodic; give -period with -channel"},
        {domain->channel > 0 && domain_has_plate(domain),
         "the fluid sticks to all of a channel's walls; leave -plate out"},
        {domain_is_confined(domain) && vector_exists(flow->stream),
         "a channel or an enclosure has no far stream; drive it with -force_1 or -wall_u1, or "
         "start it with -u0_1"},
        {domain_is_confined(domain) && method->wake > 0,
         "a channel or an enclosure keeps all its particles; leave -wake out"},
        {has_wall && flow->stream[1].at,
         "-stream_2 would cross the flat wall; leave it out, or give -fluid everywhere"},
        {!is_plain && method->scheme != SCHEME_STRATIFIED,
         "schemes 1 and 2 need the flat wall alone, with no body, enclosure or channel; use "
         "-scheme stratified"},
        {(!is_plain || moves) && method->wall != WALL_NOSLIP,
         "-wall printed, given and none need the flat wall alone, at rest; use -wall noslip"},
        {method->kernel != KERNEL_DEFAULT && (method->kernel == KERNEL_FREE) == has_wall,
         "-kernel free is for a flow with no flat wall, and the others for one with it; leave "
         "-kernel out"},
        {method->kernel == KERNEL_PAPER &&
             (!is_plain || field_varies_along(&flow->wall_velocity[0], 0)),
         "-kernel paper needs the flat wall alone, moving as a whole if at all; leave -kernel out"},
        {moves && !has_wall && !domain_has_surfaces(domain),
         "-wall_u1 and -wall_u2 have no boundary to move; give -body, or leave them out"},
    };
    return enforce(rules, COUNT_OF(rules), error);
}

static Status check_choices(const Flow *flow, const Method *method, Error *error) {
    const bool stratified = method->scheme == SCHEME_STRATIFIED,
               plate = domain_has_plate(&flow->domain);
    const bool has_box = flow_has_box(flow), has_spacings = method->lattice_h[0] > 0;
    const int64_t *n = method->lattice_n;
    const bool has_counts = n[0] > 0 || n[1] > 0 || n[2] > 0;
    const bool needs_box = vorticity_exists(&flow->omega0) || vorticity_exists(&flow->source) ||
                           isinf(method->layer) ||
                           (flow->theta.at && flow->domain.period == 0 && !plate);
    const Rule rules[] = {
        {needs_box && !has_box && !domain_is_half_plane(&flow->domain) &&
             !domain_is_confined(&flow->domain),
         "the flow has no extent; give -box x1min,x1max,x2min,x2max"},
        {needs_box && !has_box && domain_is_half_plane(&flow->domain) &&
             !(has_spacings && has_counts),
         "the flow has no extent; give -box x1min,x1max,depth (or, for schemes 1 and 2, -lattice_h "
         "and -lattice_n)"},
        {!stratified && has_counts && !has_spacings,
         "-lattice_n needs the spacings too; give -lattice_h h0,h1,h2"},
        {!stratified && has_counts && n[0] == 0 && n[2] == 0,
         "the lattice is empty: -lattice_n gives it no rows; make N0 or N2 positive"},
        {stratified && method->noise == NOISE_SHARED,
         "-noise shared needs copies of a lattice; use -scheme 2, or another -noise"},
        {flow->stream[0].at && domain_has_endless_wall(&flow->domain) && !flow->wall_velocity[0].at,
         "a stream along an endless open wall needs endless vorticity; give -period or -plate with "
         "-stream"},
        {is_uniform(&flow->omega0.vector[0]) && !flow->stream[0].at &&
             domain_has_endless_wall(&flow->domain),
         "a uniform -u0_1 along an endless open wall needs endless vorticity; give -period or "
         "-plate"},
        {flow->stream[0].at && method->wall == WALL_NONE && method->kernel != KERNEL_IMAGE &&
             !plate,
         "with -wall none and the paper's kernel nothing carries -stream; use -wall noslip or "
         "-kernel image"},
        {plate && method->kernel == KERNEL_PAPER, "-kernel paper stops the fluid beside a -plate "
                                                  "too; use -kernel image, or leave -kernel out"},
        {plate && flow->domain.period > 0 && plate_length(&flow->domain) > flow->domain.period,
         "-plate is longer than -period; shorten it, or leave it out for no slip everywhere"},
        {method->wall == WALL_GIVEN && !flow->theta.at,
         "-wall given needs the wall vorticity; give -theta"},
        {method->wall != WALL_GIVEN && method->layer > 0,
         "-layer needs the wall vorticity; give -wall given and -theta"},
        {plate && method->layer > 0,
         "-layer needs a smooth θ, which a -plate does not have; leave one out"},
        {flow->domain.period > 0 && method->blob > 16 * flow->domain.period,
         "-blob is far wider than -period; use a smaller one"},
    };
    return enforce(rules, COUNT_OF(rules), error);
}

Status check_settings(const Flow *flow, const Method *method, Error *error) {
    TRY(check_values(flow, method, error));
    TRY(check_geometry(flow, method, error));
    return check_choices(flow, method, error);
}
