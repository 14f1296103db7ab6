// Reads outlines of straight lines from the model space of an ASCII DXF drawing: the entities
// LWPOLYLINE, POLYLINE and LINE. Annotations and hidden layers are skipped.
#pragma once

#include "input/outline/contours.h"

bool dxf_detect(const char *text);

// Gives closed contours, and modifies `text`. Refuses curves and blocks by name. The caller
// releases `contours`, on failure too.
Status dxf_parse(char *text, Contours *contours, Warnings *warnings, Error *error);
