// Decodes stored numbers by the attribute conventions of the netCDF User Guide and of CF: unsigned
// integers, fill and missing values, the valid range, and packing by a scale and an offset.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "input/column_names.h"

// How a dataset's numbers are stored.
typedef struct {
    int bits;
    bool is_integer, is_signed;
    bool is_netcdf; // values that were never written hold netCDF's default fill value
} StoredType;

enum { MAX_ATTRIBUTE_VALUES = 64 };

// A numeric attribute. Its count is 0 if it is absent, is not numeric or has too many values.
typedef struct {
    int count;
    bool is_integer;
    double values[MAX_ATTRIBUTE_VALUES];
} NumericAttribute;

// The type of a dataset, and its attributes of these names.
typedef struct {
    StoredType type;
    char is_unsigned[MAX_UNIT_LENGTH]; // _Unsigned: "true", "false" or empty
    NumericAttribute fill_value, missing_value, valid_range, valid_min, valid_max;
    NumericAttribute scale_factor, add_offset;
} CfEncoding;

// Turns stored values into physical ones in place, with NaN for those that are missing or invalid.
void cf_decode(CfEncoding encoding, double *values, int64_t count);
