// Where the fluid is. Nothing here is collective.
//
// The solver has the fluid in x2 < 0 of the flat wall x2 = 0. A flow above the wall is mirrored as
// it is read, and again as it is reported.
#pragma once

#include "geometry/solids.h"

typedef enum { FLUID_DEFAULT, FLUID_BELOW, FLUID_ABOVE, FLUID_EVERYWHERE } FluidSide;

// For -fluid, in that order, and then NULL.
extern const char *const FLUID_NAMES[];

typedef struct {
    double period;   // along x1; 0 if there is none
    double plate[2]; // the fluid sticks only between these x1; if equal, along the whole wall
    FluidSide fluid;
    double channel; // the depth of a second flat wall; 0 if there is none
    Shapes shapes;
    const Solids *solids; // made of the shapes by the set-up; NULL until then, or if there are none
} Domain;

// Settles the fluid's side. It is left as the default only below a wall that stands alone.
void domain_choose_side(Domain *domain);

// Builds `solids` from the shapes, if there are any, and points to them. Release them whatever the
// outcome.
Status domain_place_solids(Domain *domain, Solids *solids, Error *error);

static inline bool domain_has_wall(const Domain *domain) {
    return domain->fluid != FLUID_EVERYWHERE;
}

// What turns the solver's x2, u2, vorticity and torque into the user's, and back.
static inline double domain_side(const Domain *domain) {
    return domain->fluid == FLUID_ABOVE ? -1 : 1;
}

static inline bool domain_has_enclosure(const Domain *domain) {
    return domain->shapes.enclosure.count > 0;
}

// Bodies, an enclosure or a second wall.
static inline bool domain_has_surfaces(const Domain *domain) {
    return shapes_count(&domain->shapes) > 0 || domain->channel > 0;
}

static inline bool domain_is_half_plane(const Domain *domain) {
    return domain_has_wall(domain) && !domain_has_surfaces(domain);
}

static inline bool domain_is_confined(const Domain *domain) {
    return domain_has_enclosure(domain) || domain->channel > 0;
}

static inline bool domain_has_plate(const Domain *domain) {
    return domain->plate[1] > domain->plate[0];
}

static inline double plate_length(const Domain *domain) {
    return domain->plate[1] - domain->plate[0];
}

// Whether the fluid sticks to a wall without end.
static inline bool domain_has_endless_wall(const Domain *domain) {
    return domain_has_wall(domain) && domain->period == 0 && !domain_has_plate(domain);
}

// The distance from a point to the flat walls: negative beyond them, and infinite if there are
// none.
static inline double domain_wall_distance(const Domain *domain, double x2) {
    if (!domain_has_wall(domain)) return INFINITY;
    return domain->channel > 0 ? min(-x2, x2 + domain->channel) : -x2;
}

// The same to any boundary.
double domain_distance(const Domain *domain, double x1, double x2);

// Whether a point is in the fluid or on its boundary.
bool domain_holds(const Domain *domain, double x1, double x2);

// Whether it is on a body or the enclosure, to within the same rounding.
bool domain_is_on_outline(const Domain *domain, double x1, double x2);

// Whether a point is in the fluid. It is quicker, and may go either way on an outline.
static inline bool domain_is_fluid(const Domain *domain, double x1, double x2) {
    return domain_wall_distance(domain, x2) > 0 &&
           !(domain->solids && solids_cover(domain->solids, complex_of(x1, x2)));
}

// At most the least distance from a rectangle to the boundary.
double domain_gap(const Domain *domain, Bounds bounds);

// `bounds`, extended to the flat wall if there is one.
Bounds domain_to_wall(const Domain *domain, Bounds bounds);

// `bounds`, made to span the period [-P/2, P/2] if there is one.
Bounds domain_period_over(const Domain *domain, Bounds bounds);

// The smallest rectangle that holds the fluid, or the period [-P/2, P/2] of it.
Bounds domain_bounds(const Domain *domain);

// The user's rectangle as the solver has it, or the other way round.
Bounds domain_mirror(const Domain *domain, Bounds bounds);

// For messages: "x2 < 0" or "x2 > 0".
const char *domain_side_name(const Domain *domain);

// The value of -fluid that has the fluid beyond the flat wall.
const char *domain_other_side(const Domain *domain);

// Refuses (BAD_INPUT) a point that is in the solid.
Status domain_check_point(const Domain *domain, double x1, double x2, Error *error);

// Refuses (BAD_INPUT) a rectangle that lies beyond the flat wall.
Status domain_check_overlap(const Domain *domain, Bounds bounds, Error *error);
