// The back end of ArrayFile for the classic netCDF formats (CDF-1, 2 and 5), which uses PnetCDF. A
// build without PnetCDF refuses such files.
#pragma once

#include "input/array/array_file.h"

extern const ArrayFormat NETCDF_ARRAYS;
