// Checks that writing the JSON report cannot destroy another file. Not collective.
#pragma once

#include "options/options.h"
#include "store/files.h"

// A report starts with this key, by which an earlier report is recognised.
#define REPORT_VERSION_KEY "report_version"

// Sets `path` to the file that -report names, after following a symbolic link. Refuses (BAD_INPUT)
// a path that is unwritable, that belongs to the result, the profile or an input, or that holds
// anything but an earlier report. Only rank 0 may call it; it changes no file.
Status report_path_check(const Options *options, Path *path, Error *error);

// Whether `path` is absent, empty or an earlier report. This also protects the files whose names
// are unknown because an options file could not be read.
bool report_path_is_replaceable(const char *path);
