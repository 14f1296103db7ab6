// HDF5, and so netCDF-4 and MATLAB 7.3 too.
#pragma once

#include "input/array/array_file.h"

extern const ArrayFormat HDF5_ARRAYS;

bool hdf5_recognises(const char *path);
