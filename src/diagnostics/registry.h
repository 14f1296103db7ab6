// The registry of diagnostics: one table of every quantity that can be computed from a solution.
//
// The layout of frames, history rows and time averages (output_layout.h) follows from this table,
// and so do the result file, the statistics of ensembles, checkpoints and the XDMF file. A new
// output therefore takes one row and one function in registry.c.
#pragma once

#include "boundary/surfaces/loads.h"
#include "diagnostics/vorticity.h"

// The working memory of the diagnostics. Zeroed, it is ready for use.
typedef struct {
    VorticityFit fit;
    Buffer scratch;                // for the functions of the registry
    Buffer grid_points, arguments; // for the code that calls them
} Diagnostics;

// Says where a quantity is defined, and so how many values it has.
typedef enum {
    FIELD,          // one at each given point of the fluid; ranks give their own points
    WALL_PROFILE,   // one at each given x1 along the flat wall
    PANEL_VALUES,   // one on each panel of the surfaces, in the order of panel_reported()
    HISTORY_VALUE,  // one for the flow as a whole
    SURFACE_VALUES, // one for each surface
} Location;

// Borrows its arrays. A wall profile needs only x1, and the locations after it need no points.
typedef struct {
    int64_t count;
    const double *x1, *x2;
} SamplePoints;

// Computes all the rows that name this function, which must have one location. `values` has an
// array for each of them, in the order of the table. It is collective, and never changes the run.
//
// A field is computed in the solver's frame, where the fluid lies below a flat wall. Any other
// quantity is computed in the user's frame, and is the same on every rank.
typedef Status Evaluate(Diagnostics *diagnostics, const Solution *solution, SamplePoints points,
                        double *const values[]);

enum {
    ODD_IN_X2 = 1,      // the field changes sign when the flow is mirrored in x2
    PROBED = 2,         // the field is also stored at the probes
    AVERAGED = 4,       // the field also has a time average
    ON_REQUEST = 8,     // the quantity is stored only if an option asks for it by name
    ZERO_IN_SOLIDS = 16 // other fields are NaN there
};

typedef struct {
    const char *name; // of its datasets; it is unique within its location
    const char *long_name;
    Location location;
    Evaluate *evaluate;
    unsigned flags;
    bool (*applies)(const Flow *flow); // NULL if every flow has the quantity
} Quantity;

// The covariance in time of two fields, which is stored whenever both are averaged.
typedef struct {
    const char *name, *long_name;
    const char *fields[2];
} Covariance;

// The time mean of a quantity over each interval of the history. It is stored beside every history
// value or surface value of that name. The quantity is then computed after every step, so it must
// be cheap.
typedef struct {
    const char *name, *long_name;
    const char *quantity;
} IntervalMean;

// This bounds the number of outputs in one record.
enum { MAX_OUTPUTS = 64 };

typedef struct {
    const Quantity *quantities;
    int quantity_count;
    const Covariance *covariances;
    int covariance_count;
    const IntervalMean *interval_means;
    int interval_mean_count;
} Registry;

// Returns the tables, which are static. It is not collective.
Registry registry_tables(void);

enum { ALL_BODIES = -1 };

// Returns the force and the torque, in the user's frame, on one surface or on ALL_BODIES. It is not
// collective.
Load measure_load(const Solution *solution, int surface);
