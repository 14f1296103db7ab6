#include "scheme/method.h"

#include <string.h>

#include "particles/lattice.h"
#include "scheme/outlook.h"

const char *const SCHEME_NAMES[] = {"stratified", "1", "2", NULL};
const char *const CLOSURE_NAMES[] = {"noslip", "printed", "given", "none", NULL};
const char *const NOISE_NAMES[] = {"default", "independent", "shared", "stratified", NULL};
const char *const INTEGRATOR_NAMES[] = {"default", "euler", "heun", "ab2", NULL};

enum { DEFAULT_PARTICLES = 100000, DEFAULT_COPIES_OF_SCHEME_2 = 10 };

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
    const Box *box = &flow->box;
    const double *h = method->lattice_h;
    const Rule rules[] = {
        {!is_size(flow->nu) || flow->nu == 0, "-nu must be positive; give the kinematic viscosity"},
        {!is_size(flow->t_end) || flow->t_end == 0, "-t_end must be positive; give the end time"},
        {!is_size(flow->period), "-period must be positive; leave it out for an open wall"},
        {!is_size(box->depth) ||
             (box->depth > 0 && !(is_size(box->x1max - box->x1min) && box->x1max > box->x1min)),
         "-box is empty; give x1min,x1max,depth with x1min < x1max and a positive depth"},
        {!is_size(flow->plate[1] - flow->plate[0]), "-plate is empty; give a,b with a < b"},
        {!is_size(method->dt) || !is_size(method->blob) || !is_size(method->wake),
         "-dt, -blob and -wake must be positive; leave them out to have them chosen"},
        {!(method->layer >= 0), "-layer must be positive, or inf"},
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

static Status check_choices(const Flow *flow, const Method *method, Error *error) {
    const bool stratified = method->scheme == SCHEME_STRATIFIED, plate = flow_has_plate(flow);
    const bool has_box = flow->box.depth > 0, has_spacings = method->lattice_h[0] > 0;
    const int64_t *n = method->lattice_n;
    const bool has_counts = n[0] > 0 || n[1] > 0 || n[2] > 0;
    const bool needs_box = flow->omega0.at || flow->source.at || isinf(method->layer) ||
                           (flow->theta.at && flow->period == 0 && !plate);
    const Rule rules[] = {
        {needs_box && !has_box && !(has_spacings && has_counts),
         "the flow has no extent; give -box x1min,x1max,depth (or, for schemes 1 and 2, -lattice_h "
         "and -lattice_n)"},
        {!stratified && has_counts && !has_spacings,
         "-lattice_n needs the spacings too; give -lattice_h h0,h1,h2"},
        {!stratified && has_counts && n[0] == 0 && n[2] == 0,
         "the lattice is empty: -lattice_n gives it no rows; make N0 or N2 positive"},
        {stratified && method->noise == NOISE_SHARED,
         "-noise shared needs copies of a lattice; use -scheme 2, or another -noise"},
        {flow->stream.at && flow->period == 0 && !plate,
         "a stream along an endless open wall needs endless vorticity; give -period or -plate with "
         "-stream"},
        {flow->stream.at && method->wall == WALL_NONE && method->kernel != KERNEL_IMAGE && !plate,
         "with -wall none and the paper's kernel nothing carries -stream; use -wall noslip or "
         "-kernel image"},
        {plate && method->kernel == KERNEL_PAPER, "-kernel paper stops the fluid beside a -plate "
                                                  "too; use -kernel image, or leave -kernel out"},
        {plate && flow->period > 0 && flow->plate[1] - flow->plate[0] > flow->period,
         "-plate is longer than -period; shorten it, or leave it out for no slip everywhere"},
        {method->wall == WALL_GIVEN && !flow->theta.at,
         "-wall given needs the wall vorticity; give -theta"},
        {method->wall != WALL_GIVEN && method->layer > 0,
         "-layer needs the wall vorticity; give -wall given and -theta"},
        {plate && method->layer > 0,
         "-layer needs a smooth θ, which a -plate does not have; leave one out"},
        {flow->period > 0 && method->blob > 16 * flow->period,
         "-blob is far wider than -period; use a smaller one"},
    };
    return enforce(rules, COUNT_OF(rules), error);
}

static const char *option_of_other_scheme(const Method *method) {
    if (method->scheme != SCHEME_STRATIFIED) return method->particles > 0 ? "-particles" : NULL;
    return method->copies > 0 ? "-copies" : method->lattice_h[0] > 0 ? "-lattice_h" : NULL;
}

// Options of the other kind of scheme are dropped, so that one case file serves all schemes.
static void choose_by_scheme(const Flow *flow, Method *method) {
    static const Noise NOISES[] = {NOISE_STRATIFIED, NOISE_INDEPENDENT, NOISE_SHARED};
    const bool stratified = method->scheme == SCHEME_STRATIFIED;
    if (stratified) {
        if (method->particles == 0) method->particles = DEFAULT_PARTICLES;
        method->copies = 0;
        memset(method->lattice_h, 0, sizeof method->lattice_h);
        memset(method->lattice_n, 0, sizeof method->lattice_n);
    } else {
        if (method->copies == 0)
            method->copies = method->scheme == SCHEME_2 ? DEFAULT_COPIES_OF_SCHEME_2 : 1;
        method->particles = 0;
    }
    if (method->noise == NOISE_DEFAULT) method->noise = NOISES[method->scheme];
    if (method->integrator == INTEGRATOR_DEFAULT)
        method->integrator = stratified ? INTEGRATOR_AB2 : INTEGRATOR_EULER;
    if (method->kernel == KERNEL_DEFAULT)
        method->kernel = flow_has_plate(flow) ? KERNEL_IMAGE : KERNEL_PAPER;
    if (method->velocity_tol == 0) method->velocity_tol = 1e-3;
    if (method->wake == 0 && flow->period == 0)
        method->wake = 2 * (flow->plate[1] - flow->plate[0]);
}

// The box of a flow that was given none: its lattice, or its vortices and the wall's layer.
static Box implied_box(const Flow *flow, const Method *method) {
    const double diffused = sqrt(flow->nu * flow->t_end);
    const Lattice lattice = lattice_of(method->lattice_h, method->lattice_n, flow->period);
    Bounds bounds = method->lattice_h[0] > 0 ? lattice_bounds(&lattice) : NO_BOUNDS;
    for (const Vortex *v = flow->vortices; v < flow->vortices + flow->vortex_count; v++)
        bounds =
            bounds_join(bounds, bounds_widen((Bounds){v->x1, v->x1, v->x2, v->x2},
                                             6 * diffused - v->x2 / 2, 6 * diffused - v->x2 / 2));
    if (bounds_empty(bounds)) bounds = (Bounds){-6 * diffused, 6 * diffused, -6 * diffused, 0};
    if (flow_has_plate(flow) && flow->vortex_count == 0 && method->lattice_h[0] == 0)
        return (Box){flow->plate[0], flow->plate[1], -bounds.low2};
    if (flow->period > 0) return (Box){-flow->period / 2, flow->period / 2, -bounds.low2};
    return (Box){bounds.low1, bounds.high1, -bounds.low2};
}

Status method_resolve(Team *team, Flow *flow, Method *method, Outlook *outlook) {
    if (check_values(flow, method, &team->error) == OK) check_choices(flow, method, &team->error);
    TRY(team_agree(team));
    if (flow->box.depth == 0) flow->box = implied_box(flow, method);
    const char *unused = option_of_other_scheme(method);
    choose_by_scheme(flow, method);
    if (method->scheme != SCHEME_STRATIFIED) choose_lattice(flow, method);

    Scales scales;
    TRY(survey_flow(team, flow, &scales));
    const Needs needs = needs_of(flow, &scales);
    choose_resolution(flow, &needs, method);
    *outlook = outlook_of(flow, method, &scales, &needs);
    if (unused)
        outlook_warn(outlook, "%s has no effect with -scheme %s; is that the scheme you want?",
                     unused, SCHEME_NAMES[method->scheme]);
    return OK;
}
