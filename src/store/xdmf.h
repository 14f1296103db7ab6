// The XDMF file that shows a result to ParaView. Not collective.
#pragma once

#include "store/quantities.h"

typedef struct {
    const char *result; // its path
    OutputGrid grid;
    int statistics;
    int64_t frames;
    const double *times;
    const int64_t *populations; // of each frame; NULL if particles are not stored
} XdmfContents;

// For F.h5, writes F.xdmf and F.xdmf.views. Two of ParaView's three readers need a dataset for each
// frame, so the second is a small HDF5 file of virtual datasets that look into the result.
Status xdmf_write(const XdmfContents *contents, Error *error);
