// The HDF5 back end of ArrayFile. It also reads netCDF-4 and MATLAB 7.3 files, which are HDF5.
#pragma once

#include "input/array/array_file.h"

extern const ArrayFormat HDF5_ARRAYS;

bool hdf5_detect(const char *path);
