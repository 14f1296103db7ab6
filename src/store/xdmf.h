// Writes the XDMF file through which ParaView reads a result. It is not collective.
#pragma once

#include "store/result_paths.h"

// Borrows all that it points to.
typedef struct {
    const char *result; // the result's path
    const OutputLayout *layout;
    int statistics; // how many of each output's are shown, from MEAN on
    int64_t frames;
    const double *times;
    const int64_t *particle_counts; // by frame; NULL if particles are not stored
} XdmfContents;

// For F.h5, writes F.xdmf and F.xdmf.views. Two of ParaView's three readers need a dataset for each
// frame, so the second is a small HDF5 file of virtual datasets that map into the result.
Status xdmf_write(const XdmfContents *contents, Error *error);
