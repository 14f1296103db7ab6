#include "geometry/domain.h"

Bounds domain_to_wall(const Domain *domain, Bounds bounds) {
    bounds.high2 = domain_bounds(domain).high2;
    return bounds;
}

Bounds domain_period_over(const Domain *domain, Bounds bounds) {
    if (domain->period == 0) return bounds;
    return (Bounds){-domain->period / 2, domain->period / 2, bounds.low2, bounds.high2};
}

Bounds domain_bounds(const Domain *domain) {
    const double half = domain->period > 0 ? domain->period / 2 : INFINITY;
    return (Bounds){-half, half, -INFINITY, 0};
}

Status domain_check_point(const Domain *domain, double x1, double x2, Error *error) {
    if (domain_holds(domain, x1, x2)) return OK;
    return fail(error, BAD_INPUT, "x2 = %g is beyond the wall; the fluid is in x2 < 0", x2);
}

Status domain_check_overlap(const Domain *domain, Bounds bounds, Error *error) {
    if (domain_distance(domain, bounds.low1, bounds.low2) > 0) return OK;
    return fail(error, BAD_INPUT,
                "x2 runs from %g to %g, but the fluid is in x2 < 0; mirror the field", bounds.low2,
                bounds.high2);
}
