#include "options/table.h"

#include <ctype.h>
#include <string.h>

#include "boundary/flat/closures.h"
#include "input/formula/expression.h"
#include "scheme/increments.h"
#include "scheme/integrators.h"
#include "scheme/schemes.h"

const char *const GROUP_NAMES[GROUP_COUNT] = {"Flow", "Method", "Output", "Running"};

static const char *const SWITCH_NAMES[] = {"default", "on", "off", NULL};

// Squares and cubes of numbers within these bounds neither overflow nor underflow.
#define MIN_POSITIVE 1e-30
#define MAX_MAGNITUDE 1e30

#define IN_JOB(member) .offset = offsetof(Job, member)
#define FLAG(member) TYPE_FLAG, IN_JOB(member)
#define CHOICE(member, names) TYPE_CHOICE, IN_JOB(member), .choices = (names)
#define REAL(member, low, high) TYPE_REAL, IN_JOB(member), .minimum = (low), .maximum = (high)
#define POSITIVE(member) REAL(member, MIN_POSITIVE, MAX_MAGNITUDE)
#define INTEGER(member, low, high) TYPE_INTEGER, IN_JOB(member), .minimum = (low), .maximum = (high)
#define COORDINATES(type, member, n)                                                               \
    type, IN_JOB(member), .count = (n), .minimum = -MAX_MAGNITUDE, .maximum = MAX_MAGNITUDE
#define FORMULA(allowed) TYPE_FORMULA, .variables = (allowed)

// clang-format off
const Option OPTIONS[] = {
    {"nu", "NU", GROUP_FLOW, ROLE_PHYSICS, POSITIVE(flow.nu), .required = true,
     .help = "Kinematic viscosity"},
    {"t_end", "T", GROUP_FLOW, ROLE_EXTENT, POSITIVE(flow.t_end), .required = true,
     .help = "End time"},
    {"define", "NAME=VALUE,...", GROUP_FLOW, ROLE_PHYSICS, TYPE_DEFINITIONS,
     .help = "Name numbers or formulas for use in other options. A later -define adds or changes names"},
    {"random", "NAME=LAW;...", GROUP_FLOW, ROLE_PHYSICS, TYPE_LAWS,
     .help = "Names like those of -define, drawn for each replica: uniform(a,b), normal(mean,sd), "
             "lognormal(mean,sd) of the logarithm, or choice(a,b,...)"},
    {"samples_file", "FILE", GROUP_FLOW, ROLE_CONTROL, TYPE_INPUT,
     .help = "A table with a column for each such name and a row for each replica"},
    {"omega0", "EXPR", GROUP_FLOW, ROLE_PHYSICS, FORMULA(USES_ALL), .form = FORM_OMEGA0,
     .default_note = "at rest", .help = "Initial vorticity"},
    {"u0_1", "EXPR", GROUP_FLOW, ROLE_PHYSICS, FORMULA(USES_ALL), .form = FORM_U0,
     .help = "Initial velocity along x1; its uniform part is the stream, unless -stream is given"},
    {"u0_2", "EXPR", GROUP_FLOW, ROLE_PHYSICS, FORMULA(USES_ALL), .form = FORM_U0,
     .help = "Initial velocity along x2"},
    {"psi0", "EXPR", GROUP_FLOW, ROLE_PHYSICS, FORMULA(USES_ALL), .form = FORM_PSI0,
     .help = "Initial stream function, with u1 = d psi/dx2 and u2 = -d psi/dx1"},
    {"omega0_file", "FILE", GROUP_FLOW, ROLE_CONTROL, TYPE_INPUT, .form = FORM_OMEGA0_FILE,
     .help = "Initial vorticity from a result, a grid (HDF5, netCDF, MATLAB, CSV, Tecplot, VTK, PIV) or a table of vortices"},
    {"omega0_time", "T", GROUP_FLOW, ROLE_CONTROL, TYPE_SELECTOR, .form = FORM_OMEGA0_FILE,
     .default_note = "the last", .help = "The frame of -omega0_file to start from"},
    {"omega0_dataset", "NAME", GROUP_FLOW, ROLE_CONTROL, TYPE_SELECTOR, .form = FORM_OMEGA0_FILE,
     .default_note = "omega, or the only field", .help = "The dataset or column of -omega0_file to read"},
    {"u0_file", "FILE", GROUP_FLOW, ROLE_CONTROL, TYPE_INPUT, .form = FORM_U0_FILE,
     .help = "Initial velocity, or its stream function, from a result or a grid"},
    {"u0_time", "T", GROUP_FLOW, ROLE_CONTROL, TYPE_SELECTOR, .form = FORM_U0_FILE,
     .default_note = "the last", .help = "The frame of -u0_file to start from"},
    {"u0_dataset", "U,V", GROUP_FLOW, ROLE_CONTROL, TYPE_SELECTOR, .form = FORM_U0_FILE,
     .default_note = "by their names", .help = "The two datasets or columns of -u0_file to read; one alone is a stream function"},
    {"source", "EXPR", GROUP_FLOW, ROLE_PHYSICS, FORMULA(USES_ALL), .form = FORM_SOURCE,
     .default_note = "none", .help = "Vorticity source G"},
    {"force_1", "EXPR", GROUP_FLOW, ROLE_PHYSICS, FORMULA(USES_ALL), .form = FORM_FORCE,
     .help = "Body force along x1; its uniform part drives the stream, unless -stream is given"},
    {"force_2", "EXPR", GROUP_FLOW, ROLE_PHYSICS, FORMULA(USES_ALL), .form = FORM_FORCE,
     .help = "Body force along x2"},
    {"stream", "EXPR", GROUP_FLOW, ROLE_PHYSICS, FORMULA(USES_T),
     .default_note = "none",
     .help = "Free-stream velocity U(t) along x1; beside a flat wall it needs -period or -plate"},
    {"stream_2", "EXPR", GROUP_FLOW, ROLE_PHYSICS, FORMULA(USES_T),
     .default_note = "none", .help = "Free-stream velocity along x2; not with a flat wall"},
    {"body", "SHAPE;...", GROUP_FLOW, ROLE_PHYSICS, TYPE_SHAPES, .default_note = "none",
     .help = "Solid bodies: circle(x,y,r), ellipse(x,y,a,b,degrees), rectangle(x1min,x1max,x2min,x2max), "
             "polygon(x,y,...), naca(DIGITS,x,y,chord,degrees), airfoil(PATH,x,y,chord,degrees) or outline(PATH)"},
    {"enclosure", "SHAPE", GROUP_FLOW, ROLE_PHYSICS, TYPE_SHAPES,
     .default_note = "none", .help = "A solid boundary that encloses the fluid, written as for -body"},
    {"fluid", NULL, GROUP_FLOW, ROLE_PHYSICS, CHOICE(flow.domain.fluid, FLUID_NAMES),
     .default_note = "below; everywhere with only bodies or an enclosure",
     .help = "Which side of the flat wall x2 = 0 holds the fluid; everywhere removes the wall"},
    {"channel", "H", GROUP_FLOW, ROLE_PHYSICS, POSITIVE(flow.domain.channel),
     .default_note = "none", .help = "Add a second flat wall, at a distance H from the first; needs -period"},
    {"wall_u1", "EXPR", GROUP_FLOW, ROLE_PHYSICS, FORMULA(USES_ALL),
     .default_note = "at rest", .help = "Velocity of all boundaries along x1; it must be tangent to them"},
    {"wall_u2", "EXPR", GROUP_FLOW, ROLE_PHYSICS, FORMULA(USES_ALL),
     .default_note = "at rest", .help = "Velocity of all boundaries along x2"},
    {"period", "P", GROUP_FLOW, ROLE_PHYSICS, REAL(flow.domain.period, 0, MAX_MAGNITUDE),
     .default_note = "not periodic", .help = "Make the flow periodic along x1, on [-P/2, P/2); 0 cancels an earlier -period"},
    {"plate", "A,B", GROUP_FLOW, ROLE_PHYSICS, COORDINATES(TYPE_INTERVAL, flow.domain.plate, 2),
     .default_note = "the whole wall", .help = "Apply no slip only on the part of the flat wall from x1 = A to B"},
    {"box", "X1MIN,X1MAX,DEPTH", GROUP_FLOW, ROLE_PHYSICS, COORDINATES(TYPE_BOX, flow.box, 3),
     .default_note = "that of the lattice, file, channel or enclosure",
     .help = "The region that holds the initial state and the source; also as X1MIN,X1MAX,X2MIN,X2MAX"},

    {"scheme", NULL, GROUP_METHOD, ROLE_PHYSICS, CHOICE(method.scheme, SCHEME_NAMES),
     .default_note = "stratified", .help = "The stratified scheme, or scheme 1 or 2 of the paper"},
    {"particles", "N", GROUP_METHOD, ROLE_PHYSICS, INTEGER(method.particles, 1, 1e13),
     .default_note = "chosen", .help = "Number of particles that resampling maintains (stratified scheme)"},
    {"lattice_h", "H0,H1,H2", GROUP_METHOD, ROLE_PHYSICS, POSITIVE(method.lattice_h), .count = 3,
     .help = "Spacings of the outer lattice, and along and across the wall layer (schemes 1, 2)"},
    {"lattice_n", "N0,N1,N2", GROUP_METHOD, ROLE_PHYSICS, INTEGER(method.lattice_n, 0, 1e7),
     .count = 3, .help = "Extent of the lattice, in those spacings (schemes 1, 2)"},
    {"copies", "N", GROUP_METHOD, ROLE_PHYSICS, INTEGER(method.copies, 1, 1e9),
     .default_note = "chosen", .help = "Number of copies of the lattice (schemes 1, 2)"},
    {"dt", "DT", GROUP_METHOD, ROLE_PHYSICS, POSITIVE(method.dt),
     .default_note = "chosen", .help = "The longest time step. A single run may change it on a restart"},
    {"adapt", NULL, GROUP_METHOD, ROLE_PHYSICS, CHOICE(method.adapt, SWITCH_NAMES),
     .default_note = "on, unless -dt is given", .help = "Shorten the step when the flow speeds up"},
    {"step_slack", "FACTOR", GROUP_METHOD, ROLE_PHYSICS, REAL(method.step_slack, 1e-3, 1e3), .default_note = "1",
     .help = "Multiplies the steps that are shortened at a pulse or by -adapt; scale it with -dt in a refinement study"},
    {"blob", "DELTA", GROUP_METHOD, ROLE_PHYSICS, POSITIVE(method.blob),
     .default_note = "chosen", .help = "Radius of a vortex blob, over which the Biot-Savart kernel is smoothed"},
    {"corner_refinement", "R", GROUP_METHOD, ROLE_PHYSICS, REAL(method.corner_refinement, 1, 1024),
     .default_note = "chosen", .help = "How many times shorter the panels are at a sharp corner"},
    {"wall", NULL, GROUP_METHOD, ROLE_PHYSICS, CHOICE(method.wall, CLOSURE_NAMES),
     .default_note = "noslip", .help = "The closure that gives the vorticity on the wall"},
    {"theta", "EXPR", GROUP_METHOD, ROLE_PHYSICS, FORMULA(USES_X1 | USES_T),
     .help = "Vorticity on the wall, as a formula of x1 and t, for -wall given"},
    {"layer", "EPSILON", GROUP_METHOD, ROLE_PHYSICS, REAL(method.layer, MIN_POSITIVE, INFINITY),
     .default_note = "none",
     .help = "With -wall given: the layer width in the paper's Theorem 6, or inf for its Theorem 7"},
    {"wake", "L", GROUP_METHOD, ROLE_PHYSICS, POSITIVE(method.wake),
     .default_note = "chosen", .help = "How far beyond a plate or the bodies particles are kept"},
    {"noise", NULL, GROUP_METHOD, ROLE_PHYSICS, CHOICE(method.noise, NOISE_NAMES),
     .default_note = "the scheme's", .help = "How the particles' Brownian increments are correlated"},
    {"integrator", NULL, GROUP_METHOD, ROLE_PHYSICS, CHOICE(method.integrator, INTEGRATOR_NAMES),
     .default_note = "chosen", .help = "The time integrator"},
    {"kernel", NULL, GROUP_METHOD, ROLE_PHYSICS, CHOICE(method.kernel, KERNEL_NAMES),
     .default_note = "paper; image with a plate or surfaces; free with no wall", .help = "The Biot-Savart kernel"},
    {"velocity", NULL, GROUP_METHOD, ROLE_PHYSICS, CHOICE(method.velocity, EVALUATOR_NAMES),
     .default_note = "auto", .help = "How the Biot-Savart sum is evaluated"},
    {"velocity_tol", "E", GROUP_METHOD, ROLE_PHYSICS, REAL(method.velocity_tol, 1e-16, 0.5),
     .default_note = "1e-3, or 1e-4 with thin parts",
     .help = "Tolerance on the relative L2 error of the Biot-Savart sum"},
    {"seed", "S", GROUP_METHOD, ROLE_PHYSICS, INTEGER(method.seed, 0, 0x1p63),
     .default_text = "1", .help = "Seed of the random numbers"},
    {"replicas", "R", GROUP_METHOD, ROLE_EXTENT, INTEGER(replicas, 1, 1e9),
     .default_text = "1", .help = "Number of independent runs to average; with -samples_file, by default one for each row"},
    {"first_replica", "K", GROUP_METHOD, ROLE_EXTENT, INTEGER(first_replica, 0, 1e9),
     .default_text = "0", .help = "Index of the first replica, so that jobs can share an ensemble"},
    {"sampling", NULL, GROUP_METHOD, ROLE_PHYSICS, CHOICE(sampling, SAMPLING_NAMES),
     .default_note = "sobol; independent with -samples_file", .help = "How the names of -random are drawn"},
    {"draw", "K", GROUP_METHOD, ROLE_PHYSICS, INTEGER(draw, 0, 2e9), .zero_is_value = true,
     .default_note = "each its own", .help = "Give all replicas the random inputs of replica K, so that they differ by noise alone"},

    {"output", "FILE", GROUP_OUTPUT, ROLE_CONTROL, TYPE_OUTPUT, IN_JOB(output),
     .default_text = "eddywalk.h5", .help = "The result file"},
    {"overwrite", NULL, GROUP_OUTPUT, ROLE_CONTROL, FLAG(overwrite),
     .help = "Replace an existing result"},
    {"output_every", "DT", GROUP_OUTPUT, ROLE_LAYOUT, POSITIVE(output_every),
     .default_note = "chosen", .help = "Flow time between frames; the last is at -t_end"},
    {"history_every", "DT", GROUP_OUTPUT, ROLE_LAYOUT, POSITIVE(history_every),
     .default_note = "chosen", .help = "Flow time between records of energy, enstrophy and forces"},
    {"grid_x1", "MIN,MAX,COUNT", GROUP_OUTPUT, ROLE_LAYOUT, COORDINATES(TYPE_AXIS, grid_x1, 3),
     .default_note = "chosen", .help = "The output grid along x1, ends included"},
    {"grid_x2", "MIN,MAX,COUNT", GROUP_OUTPUT, ROLE_LAYOUT, COORDINATES(TYPE_AXIS, grid_x2, 3),
     .default_note = "chosen", .help = "The output grid along x2, ends included"},
    {"probes", "X,Y;X,Y;...", GROUP_OUTPUT, ROLE_LAYOUT, TYPE_POINTS, IN_JOB(probes),
     .default_note = "none", .help = "Points whose velocity is recorded with each row of the history"},
    {"average_from", "T", GROUP_OUTPUT, ROLE_LAYOUT, REAL(average_from, 0, MAX_MAGNITUDE), .zero_is_value = true,
     .default_note = "no averages",
     .help = "Average the fields and the Reynolds stresses from T on. A single run may begin anew on a restart"},
    {"average_every", "DT", GROUP_OUTPUT, ROLE_LAYOUT, POSITIVE(average_every),
     .default_note = "chosen", .help = "Flow time between the samples of the time averages"},
    {"output_particles", NULL, GROUP_OUTPUT, ROLE_LAYOUT, FLAG(output_particles),
     .help = "Store the particles with each frame"},
    {"output_replicas", NULL, GROUP_OUTPUT, ROLE_LAYOUT, CHOICE(output_replicas, SWITCH_NAMES),
     .default_note = "on", .help = "Store each replica's own history, probes and loads"},

    {"options_file", "FILE", GROUP_RUN, ROLE_CONTROL, TYPE_OPTIONS_FILE,
     .help = "Read options from a file, as if they were typed at this place"},
    {"options_file_yaml", "FILE", GROUP_RUN, ROLE_CONTROL, TYPE_YAML_FILE,
     .help = "Read options from a YAML file of 'name: value' lines"},
    {"dry_run", NULL, GROUP_RUN, ROLE_CONTROL, FLAG(dry_run),
     .help = "Check the input; print the settings, particle count, memory and file size, and stop"},
    {"checkpoint_every", "SECONDS", GROUP_RUN, ROLE_CONTROL, REAL(checkpoint_every, 0, MAX_MAGNITUDE),
     .is_wall_time = true, .default_note = "never, but an ensemble saves its finished replicas each minute",
     .help = "Wall time between checkpoints; also as H:MM:SS"},
    {"max_walltime", "SECONDS", GROUP_RUN, ROLE_CONTROL, POSITIVE(max_walltime),
     .is_wall_time = true, .default_note = "no limit",
     .help = "Stop with a checkpoint and exit status 75 by this time; also as H:MM:SS"},
    {"restart", NULL, GROUP_RUN, ROLE_CONTROL, FLAG(restart),
     .help = "Continue the run in -output if there is one; otherwise start it"},
    {"velocity_check", "STEPS", GROUP_RUN, ROLE_CONTROL, INTEGER(velocity_check, 0, 1e12),
     .default_note = "never", .help = "Steps between checks of the velocity sum against an exact sum"},
    {"profile", "FILE", GROUP_RUN, ROLE_CONTROL, TYPE_OUTPUT, IN_JOB(profile),
     .help = "Write each rank's time, work and traffic by phase, as CSV"},
    {"report", "FILE", GROUP_RUN, ROLE_CONTROL, TYPE_REPORT,
     .help = "On exit, write the status, settings, plan and warnings as JSON. Only an earlier report is replaced"},
    {"help", NULL, GROUP_RUN, ROLE_CONTROL, TYPE_REQUEST, .help = "Print the options"},
    {"version", NULL, GROUP_RUN, ROLE_CONTROL, TYPE_REQUEST, .help = "Print the version"},
};
// clang-format on

static int canonical_char(char c) {
    return c == '-' ? '_' : tolower((unsigned char)c);
}

const Option *option_named(const char *name) {
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++)
        for (int i = 0; canonical_char(name[i]) == option->name[i]; i++)
            if (!name[i]) return option;
    return NULL;
}

// The Damerau-Levenshtein distance, in its optimal string alignment form: it counts insertions,
// deletions, substitutions and transpositions of adjacent letters.
static int64_t edit_distance(const char *typed, const char *name) {
    enum { MAX_LENGTH = 32 };
    const int m = (int)strnlen(typed, MAX_LENGTH), n = (int)strnlen(name, MAX_LENGTH);
    int64_t edits[MAX_LENGTH + 1][MAX_LENGTH + 1] = {{0}};
    for (int i = 0; i <= m; i++)
        for (int j = 0; j <= n; j++) {
            edits[i][j] = i + j;
            if (i == 0 || j == 0) continue;
            edits[i][j] = min(min(edits[i - 1][j], edits[i][j - 1]) + 1,
                              edits[i - 1][j - 1] + (canonical_char(typed[i - 1]) != name[j - 1]));
            if (i > 1 && j > 1 && typed[i - 1] == name[j - 2] && typed[i - 2] == name[j - 1])
                edits[i][j] = min(edits[i][j], edits[i - 2][j - 2] + 1);
        }
    return edits[m][n];
}

// An abbreviation is the start of the name, or at least three fifths of it.
static bool abbreviates(const char *typed, const char *name) {
    const char *found = strlen(typed) > 2 ? strstr(name, typed) : NULL;
    return found && (found == name || 5 * strlen(typed) >= 3 * strlen(name));
}

const Option *option_nearest(const char *name) {
    // A misspelling has up to one edit in four letters, and a shorter word may have one.
    const int64_t length = (int64_t)strlen(name), max_edits = length < 4 ? length / 2 : length / 4;
    const Option *nearest = NULL;
    double best = INFINITY;
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++) {
        const int64_t edits = edit_distance(name, option->name);
        double distance = edits <= max_edits ? (double)edits : INFINITY;
        if (abbreviates(name, option->name)) distance = min(distance, 1.5);
        if (distance < best) best = distance, nearest = option;
    }
    return nearest;
}

const char *option_conflict(const Option *a, const Option *b) {
    if (!a->form || !b->form || a->form == b->form) return NULL;
    if (a->form < FORM_SOURCE && b->form < FORM_SOURCE) return "the initial state";
    return a->form >= FORM_SOURCE && b->form >= FORM_SOURCE ? "the source" : NULL;
}
