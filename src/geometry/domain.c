#include "geometry/domain.h"

const char *const FLUID_NAMES[] = {"default", "below", "above", "everywhere", NULL};

void domain_choose_side(Domain *domain) {
    if (domain->fluid == FLUID_DEFAULT && domain_has_surfaces(domain))
        domain->fluid =
            domain->channel > 0 || domain_has_plate(domain) ? FLUID_BELOW : FLUID_EVERYWHERE;
    if (domain->fluid == FLUID_BELOW && !domain_has_surfaces(domain)) domain->fluid = FLUID_DEFAULT;
}

Status domain_place_solids(Domain *domain, Solids *solids, Error *error) {
    if (shapes_count(&domain->shapes) == 0) return OK;
    const Span fluid = {domain->channel > 0 ? -domain->channel : -INFINITY,
                        domain_has_wall(domain) ? 0 : INFINITY};
    TRY(solids_build(&domain->shapes, (Surroundings){domain->period, fluid, domain_side(domain)},
                     solids, error));
    domain->solids = solids;
    return OK;
}

double domain_distance(const Domain *domain, double x1, double x2) {
    const double to_wall = domain_wall_distance(domain, x2);
    if (!domain->solids) return to_wall;
    const Complex point = complex_of(x1, x2);
    const double distance = segments_distance(&domain->solids->segments, point);
    return min(to_wall, solids_cover(domain->solids, point) ? -distance : distance);
}

// An outline approximates a curve to about a millionth of its size.
static double tolerance_of(const Domain *domain) {
    return domain->solids ? 2e-6 * domain->solids->largest : 1e-12 * domain->channel;
}

bool domain_holds(const Domain *domain, double x1, double x2) {
    return domain_is_fluid(domain, x1, x2) ||
           domain_distance(domain, x1, x2) >= -tolerance_of(domain);
}

bool domain_is_on_outline(const Domain *domain, double x1, double x2) {
    const double tolerance = tolerance_of(domain);
    return domain->solids && domain_wall_distance(domain, x2) > tolerance &&
           segments_intersect(&domain->solids->segments,
                              bounds_expand((Bounds){x1, x1, x2, x2}, tolerance, tolerance));
}

double domain_gap(const Domain *domain, Bounds bounds) {
    double gap =
        min(domain_wall_distance(domain, bounds.high2), domain_wall_distance(domain, bounds.low2));
    if (domain->solids && !bounds_empty(bounds)) {
        const double radius = hypot(bounds_width(bounds), bounds_height(bounds)) / 2;
        gap = min(
            gap,
            max(segments_distance(&domain->solids->segments, bounds_centre(bounds)) - radius, 0));
    }
    return gap;
}

Bounds domain_to_wall(const Domain *domain, Bounds bounds) {
    if (domain_has_wall(domain)) bounds.high2 = 0;
    return bounds;
}

Bounds domain_period_over(const Domain *domain, Bounds bounds) {
    if (domain->period == 0) return bounds;
    return (Bounds){-domain->period / 2, domain->period / 2, bounds.low2, bounds.high2};
}

Bounds domain_bounds(const Domain *domain) {
    if (domain_has_enclosure(domain))
        return domain->solids ? domain->solids->bounding_box
                              : outline_bounds(&domain->shapes.enclosure);
    Bounds bounds = domain_to_wall(domain, domain_period_over(domain, EVERYWHERE));
    if (domain->channel > 0) bounds.low2 = -domain->channel;
    return bounds;
}

Bounds domain_mirror(const Domain *domain, Bounds bounds) {
    if (domain_side(domain) > 0) return bounds;
    return (Bounds){bounds.low1, bounds.high1, 0 - bounds.high2, 0 - bounds.low2};
}

const char *domain_side_name(const Domain *domain) {
    return domain_side(domain) < 0 ? "x2 > 0" : "x2 < 0";
}

const char *domain_other_side(const Domain *domain) {
    return FLUID_NAMES[domain->fluid == FLUID_ABOVE ? FLUID_BELOW : FLUID_ABOVE];
}

Status domain_check_point(const Domain *domain, double x1, double x2, Error *error) {
    if (domain_holds(domain, x1, x2)) return OK;
    if (domain_wall_distance(domain, x2) >= 0)
        return fail(error, BAD_INPUT, "(%g, %g) is in a solid; move it into the fluid", x1,
                    domain_side(domain) * x2);
    if (x2 < 0)
        return fail(error, BAD_INPUT,
                    "x2 = %g is beyond the wall; the fluid is in %s, up to the second wall",
                    domain_side(domain) * x2, domain_side_name(domain));
    return fail(error, BAD_INPUT,
                "x2 = %g is beyond the wall; the fluid is in %s, unless you give -fluid %s",
                domain_side(domain) * x2, domain_side_name(domain), domain_other_side(domain));
}

Status domain_check_overlap(const Domain *domain, Bounds bounds, Error *error) {
    if (!domain_has_wall(domain) || bounds.low2 < 0) return OK;
    const Bounds given = domain_mirror(domain, bounds);
    return fail(
        error, BAD_INPUT,
        "x2 runs from %g to %g, but the fluid is in %s; give -fluid %s, or mirror the field",
        given.low2, given.high2, domain_side_name(domain), domain_other_side(domain));
}
