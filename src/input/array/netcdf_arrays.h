// The classic formats of netCDF, through PnetCDF. A build without that refuses them.
#pragma once

#include "input/array/array_file.h"

extern const ArrayFormat NETCDF_ARRAYS;
