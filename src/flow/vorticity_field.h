// Vorticity, or its source, as the user gives it: as such, or as the curl of a velocity or a force.
// Nothing here is collective. A value that is not finite is recorded in `error`, and read as 0.
#pragma once

#include "geometry/domain.h"
#include "input/field.h"

// Zeroed, it is absent.
typedef struct {
    Field density;           // the vorticity itself,
    Field vector[2];         // or the field whose curl ∂1 f2 - ∂2 f1 it is
    const char *name;        // for messages
    bool is_gridded;         // it is then carried on into the solids, which is no loss
    bool knows_uniform_part; // a grid of velocity has both forms, and no value far away
    Complex uniform_part;

    // The survey of the flow fills in the rest.
    double period;
    const Solids *solids;  // a rectangle that lies wholly in them holds nothing; may be NULL
    bool is_irrotational;  // the vector field has no curl in the fluid, though it varies
    Bounds window;         // the box, cut down to one period if it is wider
    Bounds counted;        // the field counts within this, in as many periods as it spans
    double periodic_shift; // if not 0: at this distance, only a periodic part is left of the field
    const Bounds *tiles; // they cover the window, and none hides a feature between its 3 x 3 nodes
    int64_t tile_count;
} VorticityField;

// Whether the curl or the density can be other than zero.
bool vorticity_exists(const VorticityField *field);

bool vorticity_varies_along(const VorticityField *field, int axis);
bool vorticity_varies_in_time(const VorticityField *field);

// The one or two fields that give it. Returns how many.
int vorticity_components(const VorticityField *field, const Field *components[2]);

// What a rectangle holds, judging by its corners, the middles of its sides and its centre.
typedef struct {
    double amount;       // ∫ω
    double mass;         // ∫|ω|
    double variation[2]; // the area times the change of ω across it, along x1 and along x2
    double flux;         // ∮|f| ds of a vector field, by which its rounding goes
    bool is_rough;       // the vector field may jump on a side, and the amount be far off
} CellEstimate;

CellEstimate vorticity_probe(const VorticityField *field, Bounds cell, double t, Error *error);

// ∫ω over a rectangle. A curl's is the circulation around it, with any jump on its sides located.
double vorticity_integral(const VorticityField *field, Bounds cell, double t, Error *error);

// ω at a point. A curl's is its mean over a square of side `size` that stays within the box.
double vorticity_at(const VorticityField *field, double x1, double x2, double size, double t,
                    Error *error);

// The mean along the line from (along.low, x2) to (along.high, x2).
double field_mean(const Field *field, Span along, double x2, double t, Error *error);
