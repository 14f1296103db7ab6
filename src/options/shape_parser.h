// Parses a list of shapes, such as `circle(0,0,1); naca(2412,3,0,1,5)`, into polygonal outlines.
// Not collective.
#pragma once

#include <stdio.h>

#include "base/warnings.h"
#include "geometry/outline.h"
#include "input/formula/expression.h"

// A list that owns its outlines. A zeroed list is empty.
typedef struct {
    Outline *outlines;
    int count;
    bool has_files;
} ShapeList;

enum { MAX_SHAPES = 512 };

// Appends the shapes to `list`, and reads the files that they name. A file may hold several
// outlines. A warning names its file.
Status shapes_parse(const char *text, const Constants *constants, ShapeList *list,
                    Warnings *warnings, Error *error);
void shape_list_release(ShapeList *list);

// Writes the text in canonical form, without insignificant spaces.
void shapes_write(const char *text, FILE *stream);

// Writes the text, prefixing `folder` to each relative path that exists in that folder. `folder`
// ends in a slash.
void shapes_relocate(const char *text, const char *folder, FILE *stream);
