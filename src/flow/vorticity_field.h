// An input field of vorticity or of its source, given directly or as the curl of a velocity or a
// force. This module evaluates it at points and integrates it over rectangles, summing any periodic
// images. Nothing here is collective. A value that is not finite is recorded in `error`, and read
// as 0.
#pragma once

#include "geometry/domain.h"
#include "input/field.h"

// Zeroed, it is absent.
typedef struct {
    Field density;           // the vorticity itself, if it is given directly
    Field vector[2];         // otherwise the field f whose curl ∂1 f2 - ∂2 f1 it is
    const char *name;        // for messages
    bool is_gridded;         // a grid is extrapolated into solids, so its values there are no loss
    bool knows_uniform_part; // set for a gridded velocity, which has no value far away
    Complex uniform_part;

    // The analysis of the input fills in the rest.
    double period;
    const Solids *solids;  // a rectangle wholly inside them holds nothing; may be NULL
    bool is_irrotational;  // the vector field has no curl in the fluid, though it varies
    Bounds window;         // the box, clipped to one period if it is wider
    Bounds counted;        // the field is summed over all periodic images within this
    double periodic_shift; // if not 0, a distance at which only the periodic part remains
    // The base mesh. It covers the window, and no cell hides a feature between its 3 x 3 nodes.
    const Bounds *base_cells;
    int64_t base_cell_count;
} VorticityField;

// Whether the curl or the density can be other than zero.
bool vorticity_exists(const VorticityField *field);

bool vorticity_varies_along(const VorticityField *field, int axis);
bool vorticity_varies_in_time(const VorticityField *field);

// Lists the one or two scalar fields that define the vorticity, and returns how many there are.
int vorticity_components(const VorticityField *field, const Field *components[2]);

// Integrals over a rectangle, estimated from its 3 x 3 Simpson nodes.
typedef struct {
    double integral;      // ∫ω
    double l1_norm;       // ∫|ω|
    double variation[2];  // the area times the change of ω across it, along x1 and along x2
    double boundary_norm; // ∮|f| ds of a vector field, which sets the rounding error
    bool is_rough;        // the vector field may jump on a side, which spoils `integral`
} CellEstimate;

CellEstimate vorticity_estimate(const VorticityField *field, Bounds cell, double t, Error *error);

// ∫ω over a rectangle. For a curl it is the circulation around the rectangle, with any jump on the
// sides located adaptively.
double vorticity_integral(const VorticityField *field, Bounds cell, double t, Error *error);

// ω at a point. For a curl it is the mean over a square of side `size` that stays within the box.
double vorticity_at(const VorticityField *field, double x1, double x2, double size, double t,
                    Error *error);

// The mean along the line from (along.low, x2) to (along.high, x2).
double field_mean(const Field *field, Span along, double x2, double t, Error *error);
