// An options file in YAML, as PETSc flattens it.
#pragma once

#include "base/error.h"

// Calls `visit` on each name and value of the text from `path`.
typedef void (*Visitor)(const char *name, const char *value, void *context);
Status yaml_visit(const char *path, const char *yaml, Visitor visit, void *context, Error *error);
