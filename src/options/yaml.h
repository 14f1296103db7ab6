// Reads an options file in YAML with PETSc's parser, which flattens it to name-value pairs. Not
// collective.
#pragma once

#include "base/error.h"

typedef void (*YamlVisitor)(const char *name, const char *value, void *context);

// Calls `visit` on each pair in the text `yaml`. `path` names the file in messages.
Status yaml_visit(const char *path, const char *yaml, YamlVisitor visit, void *context,
                  Error *error);
