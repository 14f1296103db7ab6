// Where the fluid is: in x2 < 0, against the wall x2 = 0. Nothing here is collective.
#pragma once

#include "geometry/bounds.h"

typedef struct {
    double period;   // along the wall; 0 if it is open
    double plate[2]; // the fluid sticks only between these x1; if equal, along the whole wall
} Domain;

static inline bool domain_has_plate(const Domain *domain) {
    return domain->plate[1] > domain->plate[0];
}

static inline double plate_length(const Domain *domain) {
    return domain->plate[1] - domain->plate[0];
}

// Whether the fluid sticks to a wall without end.
static inline bool domain_has_endless_wall(const Domain *domain) {
    return domain->period == 0 && !domain_has_plate(domain);
}

// The distance from a point to the boundary: positive in the fluid, and negative in the solid.
static inline double domain_distance(const Domain *domain, double x1, double x2) {
    (void)domain, (void)x1;
    return -x2;
}

// Whether a point is in the fluid or on its boundary.
static inline bool domain_holds(const Domain *domain, double x1, double x2) {
    return domain_distance(domain, x1, x2) >= 0;
}

// The least distance from a rectangle to the boundary.
static inline double domain_gap(const Domain *domain, Bounds bounds) {
    return domain_distance(domain, bounds.low1, bounds.high2);
}

// `bounds`, extended to the wall.
Bounds domain_to_wall(const Domain *domain, Bounds bounds);

// `bounds`, made to span the period [-P/2, P/2] if there is one.
Bounds domain_period_over(const Domain *domain, Bounds bounds);

// The smallest rectangle that holds the fluid, or the period [-P/2, P/2] of it.
Bounds domain_bounds(const Domain *domain);

// Refuses (BAD_INPUT) a point that is in the solid.
Status domain_check_point(const Domain *domain, double x1, double x2, Error *error);

// Refuses (BAD_INPUT) a rectangle that holds no fluid.
Status domain_check_overlap(const Domain *domain, Bounds bounds, Error *error);
