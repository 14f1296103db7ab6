// Reads outlines of straight lines from an SVG drawing, with Expat: path, polygon, polyline, rect
// and line, in any groups and transforms. A build without Expat refuses such files.
#pragma once

#include "input/outline/contours.h"

bool svg_detect(const char *text);

// Gives closed contours in user units, with y negated so that the drawing stays upright. Refuses
// curves and clones by name. The caller releases `contours`, on failure too.
Status svg_parse(char *text, Contours *contours, Warnings *warnings, Error *error);
