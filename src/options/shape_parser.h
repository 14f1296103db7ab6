// Shapes as users write them: `circle(0,0,1); naca(2412,3,0,1,5)`. Not collective.
#pragma once

#include <stdio.h>

#include "geometry/outline.h"
#include "input/formula/expression.h"

// Owns its outlines. Zeroed, it is empty.
typedef struct {
    Outline *outlines;
    int count;
    bool has_files;
} ShapeList;

enum { MAX_SHAPES = 512 };

// Appends the shapes to `list`, and reads the files that they name.
Status shapes_parse(const char *text, const Constants *constants, ShapeList *list, Error *error);
void shape_list_release(ShapeList *list);

// Writes the text without the spaces that make no difference.
void shapes_write(const char *text, FILE *stream);

// Writes the text with `folder`, which ends in a slash, before each file's name that is found
// there.
void shapes_relocate(const char *text, const char *folder, FILE *stream);
