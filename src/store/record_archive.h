// Serialization of frames, history rows and their statistics, as one named array for each output.
//
// The names do not depend on the order of the registry, so a checkpoint stays readable after a
// quantity has been added. The number of arrays does not grow with the frames or the surfaces.
#pragma once

#include "base/archive.h"
#include "store/result_paths.h"

// Returns the name of an output within its record, such as grid/u1. It is not collective.
Name output_archive_name(const Output *output);

// Transfers consecutive records that are distributed over the ranks in rank order. This rank holds
// `part` of them, counted in values, in `values`. An output that a file lacks is loaded as NaN. It
// is collective.
Status records_serialize(Archive *archive, const char *group, const RecordLayout *record,
                         Range part, double *values);
