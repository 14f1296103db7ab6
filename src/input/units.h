// Converts the length units that a file states to metres, if they differ from each other. Other
// units, such as those of time, are not converted.
#pragma once

#include "base/error.h"
#include "base/warnings.h"

// Returns the size in metres of the length unit that `unit` begins with, as in mm, m^2/s or "m
// s-1". The result is negative for a pixel, and 0 if there is no known length unit.
double unit_length(const char *unit);

// The unit of one column or dataset, and the factor that converts its values.
typedef struct {
    const char *name, *unit;
    int power;     // the exponent of length in its dimension
    double factor; // the result: what its values must be multiplied by
} UnitConversion;

// Sets the factors of `count` conversions: the two coordinates first, and then the flow's
// variables. All are 1 if the length units agree. Otherwise they convert to metres, with a warning.
// Refuses a mix of pixels and physical lengths, and warns of a unit that is not known.
Status units_reconcile(UnitConversion *conversions, int count, Warnings *warnings, Error *error);
