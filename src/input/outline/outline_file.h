// Reads the outlines of bodies from a file in any supported format: a table of points (with the
// airfoil layouts of Selig, Lednicer, MSES, airfoiltools and AeroDyn), SVG or DXF. Nothing here is
// collective.
#pragma once

#include "input/outline/contours.h"

enum { MAX_OUTLINE_FILE_BYTES = 1 << 24 };

// Detects the format from the file's content, and gives one or more closed contours. If
// `is_airfoil`, a table must go round an airfoil. An error names the file, but a warning does not.
// The caller releases `contours`, on failure too.
Status outline_file_read(const char *path, bool is_airfoil, Contours *contours, Warnings *warnings,
                         Error *error);

// Reads decoded text, which it modifies. The caller releases `contours`, on failure too.
Status outline_file_parse(char *text, bool is_airfoil, Contours *contours, Warnings *warnings,
                          Error *error);
