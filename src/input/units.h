// Lengths in the units that a file states. Other units are taken as they are.
#pragma once

#include "base/error.h"
#include "base/warnings.h"

// The length with which a unit such as mm, m^2/s or "m s-1" begins, in metres. It is negative for a
// pixel, and 0 if there is none.
double unit_length(const char *unit);

// Some numbers of a file.
typedef struct {
    const char *name, *unit;
    int power;     // of length in them
    double factor; // to multiply them by
} Dimensioned;

// Sets the factors of the two coordinates and of `count` - 2 values. They are 1 unless the lengths
// differ, and then turn them into metres, with a warning.
Status units_reconcile(Dimensioned *measures, int count, Warnings *warnings, Error *error);
