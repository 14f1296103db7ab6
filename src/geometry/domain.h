// The fluid domain: its flat walls, period, plate and solids, with point-in-fluid tests and signed
// distances to the boundary. Nothing here is collective.
//
// In the solver's frame the fluid is in x2 < 0, below the flat wall x2 = 0. A flow above the wall
// is mirrored when it is read, and again when it is reported.
#pragma once

#include "geometry/solids.h"

typedef enum { FLUID_DEFAULT, FLUID_BELOW, FLUID_ABOVE, FLUID_EVERYWHERE } FluidSide;

// The values of -fluid, in the order of FluidSide, followed by NULL.
extern const char *const FLUID_NAMES[];

typedef struct {
    double period;   // along x1; 0 if there is none
    double plate[2]; // no slip holds only between these x1; if equal, along the whole wall
    FluidSide fluid;
    double channel; // the depth of a second flat wall; 0 if there is none
    Shapes shapes;
    const Solids *solids; // built from the shapes by the set-up; NULL before, or if there are none
} Domain;

// Resolves which side the fluid is on. FLUID_DEFAULT remains only for fluid below a flat wall with
// no other boundary.
void domain_choose_side(Domain *domain);

// Builds `solids` from the shapes, if there are any, and points to them. Release them whatever the
// outcome.
Status domain_place_solids(Domain *domain, Solids *solids, Error *error);

static inline bool domain_has_wall(const Domain *domain) {
    return domain->fluid != FLUID_EVERYWHERE;
}

// The sign that converts x2, u2, vorticity and torque between the solver's frame and the user's.
static inline double domain_side(const Domain *domain) {
    return domain->fluid == FLUID_ABOVE ? -1 : 1;
}

static inline bool domain_has_enclosure(const Domain *domain) {
    return domain->shapes.enclosure.count > 0;
}

// Whether the domain has bodies, an enclosure or a second wall.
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

// Whether no slip holds on an infinite wall that has no period.
static inline bool domain_has_endless_wall(const Domain *domain) {
    return domain_has_wall(domain) && domain->period == 0 && !domain_has_plate(domain);
}

// The distance from a point to the flat walls: negative beyond them, and infinite if there are
// none.
static inline double domain_wall_distance(const Domain *domain, double x2) {
    if (!domain_has_wall(domain)) return INFINITY;
    return domain->channel > 0 ? min(-x2, x2 + domain->channel) : -x2;
}

// The signed distance from a point to the nearest boundary of any kind.
double domain_distance(const Domain *domain, double x1, double x2);

// Whether a point is in the fluid or on its boundary.
bool domain_holds(const Domain *domain, double x1, double x2);

// Whether a point is on a body or the enclosure, to the same tolerance as domain_holds().
bool domain_is_on_outline(const Domain *domain, double x1, double x2);

// Whether a point is strictly in the fluid. It is faster than domain_holds(), and may give either
// answer on an outline.
static inline bool domain_is_fluid(const Domain *domain, double x1, double x2) {
    return domain_wall_distance(domain, x2) > 0 &&
           !(domain->solids && solids_cover(domain->solids, complex_of(x1, x2)));
}

// A lower bound on the distance from a rectangle to the boundary.
double domain_gap(const Domain *domain, Bounds bounds);

// Returns `bounds` extended to the flat wall, if there is one.
Bounds domain_to_wall(const Domain *domain, Bounds bounds);

// Returns `bounds` with the x1 range [-P/2, P/2], if there is a period P.
Bounds domain_period_over(const Domain *domain, Bounds bounds);

// The bounding box of the fluid, or of its period [-P/2, P/2].
Bounds domain_bounds(const Domain *domain);

// Converts a rectangle from the user's frame to the solver's, or back.
Bounds domain_mirror(const Domain *domain, Bounds bounds);

// Returns "x2 < 0" or "x2 > 0", the side that holds the fluid, for messages.
const char *domain_side_name(const Domain *domain);

// Returns the value of -fluid that puts the fluid on the other side of the flat wall.
const char *domain_other_side(const Domain *domain);

// Refuses (BAD_INPUT) a point that is in the solid.
Status domain_check_point(const Domain *domain, double x1, double x2, Error *error);

// Refuses (BAD_INPUT) a rectangle that lies beyond the flat wall.
Status domain_check_overlap(const Domain *domain, Bounds bounds, Error *error);
