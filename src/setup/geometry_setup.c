#include "setup/geometry_setup.h"

#include "boundary/wake.h"
#include "geometry/corner_grading.h"
#include "scheme/default_rules.h"
#include "scheme/paper/lattice.h"
#include "setup/resolution.h"
#include "setup/wall_motion.h"

Status place_solids(Flow *flow, Solids *solids, Error *error) {
    Domain *domain = &flow->domain;
    TRY(domain_place_solids(domain, solids, error));
    for (const Vortex *v = flow->vortices; v < flow->vortices + flow->vortex_count; v++)
        if (domain->solids && !domain_holds(domain, v->x1, v->x2))
            return fail(
                error, BAD_INPUT,
                "-omega0_file: the vortex at (%g, %g) is in a solid; move it into the fluid", v->x1,
                domain_side(domain) * v->x2);
    return OK;
}

static Bounds implied_box(const Flow *flow, const Method *method) {
    const Domain *domain = &flow->domain;
    if (domain_is_confined(domain)) return domain_bounds(domain);
    const double diffused = flow_diffusion_length(flow);
    const Lattice lattice = lattice_of(method->lattice_h, method->lattice_n, domain->period);
    Bounds bounds = method->lattice_h[0] > 0 && domain_is_half_plane(domain)
                        ? lattice_bounds(&lattice)
                        : NO_BOUNDS;
    if (domain->solids) bounds = domain->solids->bounding_box;
    for (const Vortex *v = flow->vortices; v < flow->vortices + flow->vortex_count; v++) {
        const double margin =
            BOX_MARGIN * diffused +
            (domain_has_wall(domain) ? domain_wall_distance(domain, v->x2) / 2 : 0);
        bounds = bounds_union(bounds,
                              bounds_expand((Bounds){v->x1, v->x1, v->x2, v->x2}, margin, margin));
    }
    if (bounds_empty(bounds))
        bounds = (Bounds){-BOX_MARGIN * diffused, BOX_MARGIN * diffused, -BOX_MARGIN * diffused, 0};
    if (domain_has_plate(domain) && !domain->solids && flow->vortex_count == 0 &&
        method->lattice_h[0] == 0)
        bounds = (Bounds){domain->plate[0], domain->plate[1], bounds.low2, 0};
    else
        bounds = domain_period_over(domain, bounds);
    return domain_to_wall(domain, bounds);
}

Status place_box(Flow *flow, const Method *method, Error *error) {
    const Domain *domain = &flow->domain;
    if (!flow_has_box(flow)) flow->box = implied_box(flow, method);
    flow->box = bounds_intersect(
        flow->box, bounds_expand(domain_bounds(domain), domain->period > 0 ? INFINITY : 0, 0));
    if (bounds_width(flow->box) > 0 && bounds_height(flow->box) > 0) return OK;
    return fail(error, BAD_INPUT, "-box holds no fluid; move it into the fluid, which is in %s",
                domain_has_enclosure(domain) ? "the enclosure"
                : domain->channel > 0        ? "the channel"
                                             : domain_side_name(domain));
}

// In a periodic row of bodies, a stream along x1 recirculates the wake, so nothing leaves.
static bool has_wake(const Flow *flow) {
    const bool crosses =
        flow->stream[1].at || cimag(flow->initial_stream) != 0 || flow->force_drives_stream[1];
    return flow_has_stream(flow) && (flow->domain.period == 0 || crosses);
}

// Returns the farthest that the given stream carries fluid away from a point and then back again,
// along either axis.
static double return_distance(const Flow *flow) {
    enum { TIMES = 1024 };
    const double dt = flow->t_end / TIMES;
    double farthest = 0;
    for (int direction = 0; direction < 4; direction++) {
        // The displacement X, and the least X before each time.
        double moved[TIMES + 1] = {0}, least_before[TIMES + 1] = {0}, least_after = INFINITY;
        for (int i = 0; i < TIMES; i++) {
            const double speed = field_at(&flow->stream[direction / 2], 0, 0, (i + 0.5) * dt);
            moved[i + 1] = moved[i] + (direction % 2 ? -dt : dt) * speed;
            least_before[i + 1] = min(least_before[i], moved[i + 1]);
        }
        for (int i = TIMES; i >= 0; i--) {
            least_after = min(least_after, moved[i]);
            farthest = max(farthest, moved[i] - max(least_before[i], least_after));
        }
    }
    return farthest;
}

void place_wake(const Flow *flow, Bounds watched, Method *method, Warnings *warnings) {
    const Solids *solids = flow->domain.solids;
    if (!solids) return;
    const WakeZone zone = wake_zone(flow, 1);
    const double output_distance =
        max(max(zone.core.low1 - watched.low1, watched.high1 - zone.core.high1),
            max(zone.core.low2 - watched.low2, watched.high2 - zone.core.high2));
    if (method->wake > 0 && output_distance > method->wake)
        warnings_add(
            warnings,
            "the output grid or a probe reaches beyond the wake that is kept, and is wrong there; "
            "use -wake %.3g",
            two_digits(WAKE_PER_OUTPUT_DISTANCE * output_distance));
    if (method->wake > 0 && method->wake < MIN_WAKE_PER_SIZE * solids->largest && has_wake(flow))
        warnings_add(warnings,
                     "-wake %g is shorter than the bodies, so the forces are wrong once the wake "
                     "has passed it; use -wake %.3g or more",
                     method->wake, two_digits(2 * MIN_WAKE_PER_SIZE * solids->largest));
    if (method->wake > 0 || !has_wake(flow)) return;
    double perimeter = 0;
    for (int s = 0; s < solids->count; s++)
        perimeter = max(perimeter, outline_length(&solids->outline[s]));
    const double steady = max(WAKE_PER_DIAMETER * perimeter / PI,
                              WAKE_PER_EXTENT * bounds_extent(solids->bounding_box));
    method->wake =
        two_digits(max(steady + return_distance(flow), WAKE_PER_OUTPUT_DISTANCE * output_distance));
}

// The default refinement is given up if it alone would take the panels beyond their limit.
static Status build_panels(const Domain *domain, Method *method, Surfaces *surfaces, Error *error) {
    const double longest = method->blob / PANELS_PER_BLOB;
    double *refinement = &method->corner_refinement;
    if (!domain->solids || !has_sharp_corner(&domain->solids->segments)) {
        *refinement = 0;
    } else if (*refinement == 0) {
        *refinement = DEFAULT_CORNER_REFINEMENT;
        if (surfaces_build(domain, (PanelLengths){longest, longest / *refinement}, surfaces,
                           &(Error){0}) == OK)
            return OK;
        surfaces_release(surfaces);
        *refinement = 1;
    }
    return surfaces_build(domain, (PanelLengths){longest, longest / max(*refinement, 1)}, surfaces,
                          error);
}

Status place_panels(Flow *flow, Method *method, Surfaces *surfaces, Error *error) {
    const Domain *domain = &flow->domain;
    const Solids *solids = domain->solids;
    if (!domain_has_surfaces(domain)) return OK;
    if (solids && solids->gap.distance < method->blob) {
        const ClosestApproach gap = solids->gap;
        return fail(
            error, BAD_INPUT,
            "the gap of %.3g between %s and %s near (%.4g, %.4g) is too thin for the blob of %g; "
            "widen or close "
            "it, or give -blob %.2g and more -particles",
            gap.distance, solids_name(solids, gap.loops[0]).text,
            gap.loops[0] == gap.loops[1] ? "itself" : solids_name(solids, gap.loops[1]).text,
            creal(gap.place), solids->side * cimag(gap.place), method->blob, gap.distance / 2);
    }
    const double narrowest = min(domain->channel > 0 ? domain->channel : INFINITY,
                                 solids ? 2 * solids->smallest : INFINITY);
    if (narrowest < method->blob)
        return fail(
            error, BAD_INPUT,
            "the blob of %g is wider than %s; give -blob %.2g, or more -particles", method->blob,
            narrowest == domain->channel ? "the channel" : "the smallest outline", narrowest / 20);
    flow->surfaces = surfaces;
    TRY(build_panels(domain, method, surfaces, error));
    wall_motion_mark_jumps(flow, method->blob / PANELS_PER_BLOB, surfaces, error);
    return error->status;
}
