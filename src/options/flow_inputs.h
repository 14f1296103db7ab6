// Evaluates the options that describe the flow and the method, for one draw of the random inputs.
// A job without random inputs has just one such evaluation. A function is collective only if it
// takes a Comm.
#pragma once

#include "options/formulas.h"
#include "options/initial_file.h"
#include "options/shape_options.h"

// It owns what a Job's flow points to, and so must not move. Zeroed, it is empty.
typedef struct {
    Constants constants;
    bool owns_constants; // their formulas, which a later draw borrows
    Formulas formulas;
    InitialFile initial_file;
    ShapeOptions shapes;
} FlowInputs;

// Fills in `job` from all the options, with the constants that `inputs` has.
Status flow_inputs_read(Comm *comm, const Database *database, FlowInputs *inputs, Job *job);

// Says which options differ between draws. It is indexed like OPTIONS.
typedef struct {
    bool varies[OPTION_COUNT];
} VaryingOptions;

// Whether the solids or the flat walls differ between draws.
bool boundaries_vary(const VaryingOptions *varying);

// Reads the options that vary again, with the constants that `inputs` has. `job` is a copy of the
// one that `first` has filled in, and goes on borrowing the rest from that. Unless it
// `is_full`, it may keep the first draw's fields.
Status flow_inputs_read_again(Comm *comm, const Database *database, const FlowInputs *first,
                              const VaryingOptions *varying, bool is_full, FlowInputs *inputs,
                              Job *job);

void flow_inputs_release(FlowInputs *inputs);
