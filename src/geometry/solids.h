// The solid boundaries of a flow (its bodies and its enclosure) as validated, oriented polygons,
// with a point-in-solid test. Nothing here is collective.
#pragma once

#include "geometry/segments.h"

// The outlines as the user gives them, in either orientation. It borrows all that it points to.
typedef struct {
    const Outline *bodies;
    int body_count;
    Outline enclosure; // may be absent
} Shapes;

static inline int shapes_count(const Shapes *shapes) {
    return shapes->body_count + (shapes->enclosure.count > 0);
}

// It owns its outlines and segments. Zeroed, there are none.
typedef struct {
    int count, body_count; // the enclosure comes last
    Outline *outline;      // each is oriented with the fluid on its right
    Segments segments;     // the segments of all outlines
    Bounds bounding_box;
    double smallest, largest; // extremes of solids_size()
    ClosestApproach gap;      // the narrowest fluid gap, in which loop -1 is a flat wall
    double side;              // -1 if they are mirror images of the user's, and else 1
} Solids;

// The period and the flat walls among which the solids are placed.
typedef struct {
    double period;
    Span fluid; // range of x2 between the flat walls, or infinite
    double side;
} Surroundings;

// Refuses (BAD_INPUT) an outline that crosses itself or has no area, and bodies that overlap, touch
// a wall or lie outside the fluid. Release the solids whatever the outcome.
Status solids_build(const Shapes *shapes, Surroundings around, Solids *solids, Error *error);
void solids_release(Solids *solids);

// The name of an outline in messages. Outline -1 is the flat wall.
typedef struct {
    char text[32];
} SolidName;

SolidName solids_name(const Solids *solids, int outline);

// The length that sets the scale of the flow: a body's extent, or an enclosure's width.
double solids_size(const Solids *solids, int outline);

// Whether a point is inside a body or outside the enclosure.
static inline bool solids_cover(const Solids *solids, Complex point) {
    return segments_winding(&solids->segments, point) != solids->body_count - solids->count;
}
