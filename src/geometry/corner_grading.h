// Grades the panels towards an outline's sharp corners, by repeated bisection. The vorticity and
// the pressure are singular there, and panels of constant strength resolve them only to first order
// in their length. Nothing here is collective.
#pragma once

#include "geometry/panel_nodes.h"

// The least turning angle of a sharp corner, convex or concave, in radians.
static const double SHARP_CORNER_ANGLE = 0.5;

// Adds nodes to those of one loop. A panel is halved until it is no longer than `shortest`, or than
// about its distance from the nearest sharp corner.
Status corner_grading_apply(const Segments *outlines, double shortest, OutlineNodes *nodes,
                            Error *error);

bool has_sharp_corner(const Segments *outlines);
